package dev.rondo.api.imports;

import dev.rondo.api.Refusals;
import dev.rondo.api.catalog.Plans;
import dev.rondo.billing.Refusal;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Plan;
import dev.rondo.billing.pricing.Price;
import dev.rondo.billing.subscriptions.Status;
import dev.rondo.gateways.Gateways;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.customers.StoredCard;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.v1.ImportRow;
import dev.rondo.wire.ApiException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds everything that is wrong with one row. */
final class RowCheck {
    /** HTML's rule, which is also the one that creating a customer applies. */
    private static final Pattern EMAIL = Pattern.compile(
            "[\\w.!#$%&'*+/=?^`{|}~-]+@\\p{Alnum}([\\p{Alnum}-]{0,61}\\p{Alnum})?(\\.\\p{Alnum}([\\p{Alnum}-]{0,61}\\p{Alnum})?)*");

    private static final Pattern LOCAL_TIME = Pattern.compile("\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d(:\\d\\d)?");
    private static final String DATE = "next_billing_date";
    private static final int MAX_EMAIL = 254;
    private static final int MAX_NAME = 200;
    private static final int MAX_ID = 255;
    private static final int MAX_CYCLES = 10_000;
    private static final long MAX_SEATS = 1_000_000_000;

    private final ImportRow row;
    private final Merchant merchant;
    private final BiConsumer<String, String> problems;
    private boolean bad;

    /** @param problems takes a column and what is wrong with it */
    RowCheck(ImportRow row, Merchant merchant, BiConsumer<String, String> problems) {
        this.row = row;
        this.merchant = merchant;
        this.problems = problems;
    }

    void report(String column, String message) {
        bad = true;
        problems.accept(column, message);
    }

    /** Empty if any problem was reported. */
    Optional<CheckedRow> arrival(String externalId, Plans.@Nullable Offer offer, Gateways gateways) {
        attempt(this::email);
        attempt(() -> limited("external_id", row.getExternalId(), MAX_ID));
        attempt(() -> limited("first_name", row.getFirstName(), MAX_NAME));
        attempt(() -> limited("last_name", row.getLastName(), MAX_NAME));
        StoredCard card = attempt(() -> card(gateways));
        Status status = attempt(this::status);
        Instant next = attempt(() -> nextBilling(status));
        Plans.Offer onSale = attempt(() -> onSale(offer));
        if (onSale == null) {
            return Optional.empty();
        }
        Price price = attempt(() -> price(onSale.plan()));
        Integer cycles = attempt(() -> cycleLimit(onSale, status));
        Cadence cadence = attempt(() -> cadence(onSale.plan(), status, next));
        return bad
                        || card == null
                        || status == null
                        || next == null
                        || price == null
                        || cycles == null
                        || cadence == null
                ? Optional.empty()
                : Optional.of(new CheckedRow(row, externalId, card, price, cadence, cycles, status, next));
    }

    /** Reports a refusal and gives null, so that the row's other columns are still checked. */
    private <T> @Nullable T attempt(Supplier<T> reading) {
        try {
            return reading.get();
        } catch (ApiException | Refusal refusal) {
            ApiException explained = Refusals.explain(refusal);
            if (explained.fieldErrors().isEmpty()) {
                throw explained;
            }
            explained.fieldErrors().forEach(error -> report(Inputs.clipped(error.field()), error.message()));
            return null;
        }
    }

    private String email() {
        String email = limited("email", required("email", row.getEmail()), MAX_EMAIL);
        if (!EMAIL.matcher(email).matches()) {
            throw ApiException.invalid("email", "is not an email address");
        }
        return email;
    }

    private Plans.Offer onSale(Plans.@Nullable Offer offer) {
        String code = Inputs.clipped(required("plan_code", row.getPlanCode()));
        if (offer == null) {
            throw ApiException.invalid("plan_code", "there is no plan \"" + code + "\". Create it first");
        }
        if (!offer.active()) {
            throw ApiException.invalid("plan_code", "plan \"" + code + "\" is archived. Make it active for the import");
        }
        return offer;
    }

    private StoredCard card(Gateways gateways) {
        String token = token("billing_id", required("billing_id", row.getBillingId()));
        String owner = token("gateway_customer_id", row.getGatewayCustomerId());
        return gateways.of(merchant).adopt(token, Inputs.ifSet(!owner.isEmpty(), owner));
    }

    private Status status() {
        return switch (row.getStatus()) {
            case SUBSCRIPTION_STATUS_UNSPECIFIED, SUBSCRIPTION_STATUS_ACTIVE -> Status.ACTIVE;
            case SUBSCRIPTION_STATUS_PAUSED -> Status.PAUSED;
            case SUBSCRIPTION_STATUS_TRIALING -> Status.TRIALING;
            case SUBSCRIPTION_STATUS_PAST_DUE ->
                throw ApiException.invalid(
                        "status",
                        "debts are not imported. Collect it in the old system, or import it as active with the date on which to charge it");
            case SUBSCRIPTION_STATUS_PENDING_ACTIVATION ->
                throw ApiException.invalid(
                        "status", "has not started. Import it as trialing, with the date of its first charge");
            case SUBSCRIPTION_STATUS_CANCELED,
                    SUBSCRIPTION_STATUS_COMPLETED,
                    SUBSCRIPTION_STATUS_FAILED,
                    UNRECOGNIZED ->
                throw ApiException.invalid(
                        "status",
                        "only active, paused and trialing subscriptions are imported. Remove the row of one that has ended");
        };
    }

    private Instant nextBilling(@Nullable Status status) {
        String text = required(DATE, row.getNextBillingDate());
        Instant next = LOCAL_TIME.matcher(text).matches()
                ? Inputs.dateOrInstant(text + "Z", merchant.zone(), DATE)
                        .atZone(ZoneOffset.UTC)
                        .withZoneSameLocal(merchant.zone())
                        .toInstant()
                : Inputs.dateOrInstant(text, merchant.zone(), DATE);
        if ((status == Status.ACTIVE || status == Status.TRIALING) && !next.isAfter(merchant.now())) {
            throw ApiException.invalid(
                    DATE,
                    "%s has come already (today is %s), so it would be charged at once. Give the date of the next renewal"
                            .formatted(day(next), day(merchant.now())));
        }
        return next;
    }

    private Price price(Plan plan) {
        if (!row.getCurrency().isEmpty() && !CurrencySigns.denotes(row.getCurrency(), plan.currency())) {
            throw ApiException.invalid(
                    row.hasAmount() ? "amount" : "currency",
                    "is in %s, but plan %s is in %s"
                            .formatted(Inputs.clipped(row.getCurrency()), plan.code(), plan.currency()));
        }
        row.getQuantitiesMap().forEach((code, seats) -> within("quantities." + code, seats, 0, MAX_SEATS));
        return Price.of(plan)
                .withAmount(
                        row.hasAmount() ? Inputs.minorUnits("amount", row.getAmount(), plan.currency()) : plan.amount())
                .withSeats(row.getQuantitiesMap());
    }

    private int cycleLimit(Plans.Offer offer, @Nullable Status status) {
        if (!row.hasRemainingCycles()) {
            return offer.plan().cycles();
        }
        int running = status == Status.TRIALING ? 0 : 1;
        within("remaining_cycles", row.getRemainingCycles(), 1 - running, MAX_CYCLES - running);
        return row.getRemainingCycles() + running;
    }

    /** The subscriber keeps the old system's day: the plan's anchor day holds only where the date falls on it. */
    private Cadence cadence(Plan plan, @Nullable Status status, @Nullable Instant next) {
        Cadence cadence = plan.cadence();
        if (!row.hasAnchorDay()) {
            Integer plans = cadence.anchorDay();
            return plans == null || fallsOn(next, plans) ? cadence : Cadence.months(cadence.count());
        }
        int anchorDay = row.getAnchorDay();
        within("anchor_day", anchorDay, 1, 31);
        if (cadence.unit() != Cadence.Unit.MONTH) {
            throw ApiException.invalid(
                    "anchor_day", "must be left out, because plan " + plan.code() + " renews by days");
        }
        if (status != Status.TRIALING && !fallsOn(next, anchorDay)) {
            throw ApiException.invalid(
                    "anchor_day",
                    "is " + anchorDay + ", but next_billing_date falls on another day. Correct one of them");
        }
        return new Cadence(cadence.unit(), cadence.count(), anchorDay);
    }

    /** A date that could not be read has its own problem, and contradicts nothing. */
    private boolean fallsOn(@Nullable Instant next, int anchorDay) {
        return next == null
                || day(next).getDayOfMonth() == Math.min(anchorDay, day(next).lengthOfMonth());
    }

    private LocalDate day(Instant instant) {
        return LocalDate.ofInstant(instant, merchant.zone());
    }

    private static String token(String column, String text) {
        if (Cards.looksLikeCardNumber(text)) {
            throw ApiException.invalid(column, "must be the gateway's token, never a card's number");
        }
        return limited(column, text, MAX_ID);
    }

    private static String required(String column, String text) {
        if (text.isBlank()) {
            throw ApiException.invalid(column, "is required");
        }
        return text;
    }

    private static String limited(String column, String text, int most) {
        if (text.codePointCount(0, text.length()) > most) {
            throw ApiException.invalid(column, "must be at most " + most + " characters");
        }
        return text;
    }

    private static void within(String column, long value, long least, long most) {
        if (value < least || value > most) {
            throw ApiException.invalid(column, "must be from " + least + " to " + most);
        }
    }
}
