package dev.rondo.web.dashboard.subscriptions;

import static dev.rondo.web.kit.view.Table.Column.number;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.Commitment;
import dev.rondo.v1.Discount;
import dev.rondo.v1.Dunning;
import dev.rondo.v1.GetUpcomingInvoiceRequest;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.ListInvoicesRequest;
import dev.rondo.v1.ListUsageRequest;
import dev.rondo.v1.PendingChange;
import dev.rondo.v1.ShippingAddress;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.SubscriptionStatus;
import dev.rondo.web.dashboard.fragments.CustomerFragments;
import dev.rondo.web.dashboard.fragments.EventFragments;
import dev.rondo.web.dashboard.fragments.InvoiceFragments;
import dev.rondo.web.dashboard.fragments.SubscriptionFragments;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Dates;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block;
import dev.rondo.web.kit.view.Block.Columns;
import dev.rondo.web.kit.view.Block.Notice;
import dev.rondo.web.kit.view.Block.Section;
import dev.rondo.web.kit.view.Facts;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;
import dev.rondo.wire.ApiException;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One subscription: where it stands, what it will cost, and what has happened to it. */
final class SubscriptionPage {
    private static final int INVOICES = 6;
    private static final int CLOSED_USAGE = 3;

    private final Visit visit;
    private final Dates dates;
    private final Subscription subscription;

    private SubscriptionPage(Visit visit) {
        this.visit = visit;
        this.dates = visit.dates;
        this.subscription = SubscriptionPages.load(visit);
    }

    static HttpResponse show(Visit visit) {
        return visit.show(new SubscriptionPage(visit).page());
    }

    /** The next invoice, if one lies ahead. */
    private Optional<Invoice> upcoming() {
        try {
            return Optional.of(visit.rpcs
                    .subscriptions()
                    .getUpcomingInvoice(GetUpcomingInvoiceRequest.newBuilder()
                            .setId(visit.id())
                            .build()));
        } catch (StatusRuntimeException e) {
            if (ApiException.from(e).code().equals("no_upcoming_invoice")) {
                return Optional.empty();
            }
            throw e;
        }
    }

    private Page page() {
        var page = new Page(visit.customer(subscription.getCustomerId()).value())
                .under("Subscriptions", Addresses.SUBSCRIPTIONS)
                .marked(Labels.badge(subscription.getStatus()))
                .saying(subscription.getPlan().getName() + " · " + SubscriptionFragments.price(subscription))
                .offering(Offers.of(visit, subscription));
        notices(page);
        List<Block> wide = new ArrayList<>();
        upcoming()
                .ifPresent(invoice -> wide.add(new Section(
                        "Upcoming invoice · " + dates.day(invoice.getCreatedAt()),
                        InvoiceFragments.lines(visit, invoice))));
        Table charges = ChargePages.waiting(visit, subscription);
        if (!charges.rows().isEmpty()) {
            wide.add(new Section("Charges waiting for the next invoice", charges));
        }
        Table usage = usage();
        if (!usage.rows().isEmpty()) {
            wide.add(new Section("Usage", usage));
        }
        if (visit.can("invoices:read")) {
            wide.add(InvoiceFragments.latest(
                    visit,
                    ListInvoicesRequest.newBuilder()
                            .setSubscriptionId(subscription.getId())
                            .setLimit(INVOICES),
                    "subscription=" + subscription.getId()));
        }
        if (visit.can("events:read")) {
            wide.add(EventFragments.timeline(visit, subscription.getId()));
        }
        List<Block> narrow = new ArrayList<>(List.of(new Section("Details", details())));
        if (subscription.getMetadataCount() > 0) {
            narrow.add(CustomerFragments.metadata(subscription.getMetadataMap()));
        }
        return page.add(new Columns(wide, narrow));
    }

    private void notices(Page page) {
        if (subscription.hasDunning()) {
            Dunning dunning = subscription.getDunning();
            String retry = dunning.hasNextAttemptAt()
                    ? "The next retry is on " + dates.day(dunning.getNextAttemptAt()) + "."
                    : "No retry is scheduled.";
            page.add(new Notice(
                    Tone.BAD,
                    "Payment has failed " + Labels.plural(dunning.getAttempts(), "time") + ". "
                            + (dunning.getPaused() ? "Retries are paused." : retry)
                            + (dunning.hasExhaustsAt()
                                    ? " Rondo gives up on " + dates.day(dunning.getExhaustsAt()) + "."
                                    : "")));
        }
        if (subscription.getStatus() == SubscriptionStatus.SUBSCRIPTION_STATUS_PAST_DUE && !subscription.hasDunning()) {
            page.add(
                    new Notice(
                            Tone.BAD,
                            "An invoice is overdue. The subscription goes on, and is active again once that invoice is paid, credited or written off."));
        }
        if (subscription.getStatus() == SubscriptionStatus.SUBSCRIPTION_STATUS_FAILED) {
            page.add(new Notice(
                    Tone.BAD, "The first payment was declined. Add another card, and subscribe the customer again."));
        }
        if (subscription.hasCancelAt() && !SubscriptionFragments.ended(subscription)) {
            page.add(new Notice(
                    Tone.WARNING,
                    "This subscription cancels on " + dates.day(subscription.getCancelAt()) + "."
                            + (subscription.getCancelProrate() ? " Its unused time is credited then." : "")));
        }
        if (subscription.hasPausedUntil()) {
            page.add(new Notice(Tone.WARNING, "Billing resumes on " + dates.day(subscription.getPausedUntil()) + "."));
        }
        if (subscription.hasPendingChange()) {
            page.add(new Notice(Tone.INFO, "From the next period, the plan is " + pending(subscription) + "."));
        }
        PriceChanges.priceNotice(visit, subscription).ifPresent(page::add);
    }

    private Table usage() {
        var table = new Table(text("Meter"), number("Quantity"), number("Amount"));
        Stream.of(ListUsageRequest.Period.PERIOD_CURRENT, ListUsageRequest.Period.PERIOD_CLOSED)
                .flatMap(period -> visit
                        .rpcs
                        .usage()
                        .listUsage(ListUsageRequest.newBuilder()
                                .setSubscriptionId(subscription.getId())
                                .setPeriod(period)
                                .build())
                        .getDataList()
                        .stream()
                        .limit(period == ListUsageRequest.Period.PERIOD_CLOSED ? CLOSED_USAGE : Long.MAX_VALUE))
                .forEach(total -> table.row(
                        Text.of(total.getMeter()).over(dates.period(total.getPeriodStart(), total.getPeriodEnd())),
                        Amounts.count(total.getQuantity()),
                        Amounts.money(total.getAmount(), subscription.getCurrency())));
        return table;
    }

    private Facts details() {

        int cycles = subscription.getTotalBillingCycles();
        var facts = new Facts()
                .add("Customer", visit.customerLink(subscription.getCustomerId()))
                .add(
                        "Plan",
                        Text.of(subscription.getPlan().getName())
                                .to(Addresses.PLANS + "/"
                                        + subscription.getPlan().getId()))
                .add("Seats", seats(subscription.getQuantitiesMap()))
                .add("Payment", payment())
                .add(
                        "Current period",
                        dates.period(subscription.getCurrentPeriodStart(), subscription.getCurrentPeriodEnd()))
                .add("Cycles invoiced", subscription.getCurrentBillingCycle() + (cycles > 0 ? " of " + cycles : ""))
                .add("Start", dates.day(subscription.getStartDate()))
                .add("Trial", dates.period(subscription.getTrialStart(), subscription.getTrialEnd()))
                .add("If the trial ends without a card", trialEnd())
                .add("End", dates.day(subscription.getEndDate()))
                .add("Reason for canceling", subscription.getCancelReason())
                .add("Processing fee", subscription.getCoverFee() ? "Paid by the customer" : "");
        for (Discount discount : subscription.getDiscountsList()) {
            facts.add(
                    "Coupon",
                    Text.of(discount.getCouponCode())
                            .over(
                                    discount.hasRemainingCycles()
                                            ? Labels.plural(discount.getRemainingCycles(), "cycle") + " left"
                                            : "Forever"));
        }
        if (subscription.hasCommitment()) {
            Commitment term = subscription.getCommitment();
            facts.add(
                    "Commitment",
                    Text.of(Labels.plural(term.getMonths(), "month"))
                            .over(dates.period(term.getStartedAt(), term.getEndsAt())));
        }
        ShippingAddress to = subscription.getShippingAddress();
        String address = Stream.of(
                        to.getFirstName() + " " + to.getLastName(),
                        to.getAddressLine1(),
                        to.getAddressLine2(),
                        to.getCity() + " " + to.getState() + " " + to.getPostalCode(),
                        to.getCountry())
                .filter(line -> !line.isBlank())
                .collect(Collectors.joining("\n"));
        return facts.add("Ships to", address)
                .add("Imported as", subscription.getExternalId())
                .add("Id", Text.code(subscription.getId()));
    }

    /** Empty once that is decided. */
    private String trialEnd() {
        boolean ahead = subscription.getCurrentBillingCycle() == 0 && !SubscriptionFragments.ended(subscription);
        return ahead && subscription.hasTrialEndWithoutCard() && !SubscriptionFragments.onTerms(subscription)
                ? SubscriptionFragments.trialEnd(subscription.getTrialEndWithoutCard())
                : "";
    }

    private Text payment() {
        if (SubscriptionFragments.onTerms(subscription)) {
            int days = subscription.getDaysUntilDue();
            return Text.of("Invoiced on terms")
                    .over(days == 0 ? "Due on receipt" : "Due in " + Labels.plural(days, "day"));
        }
        var card = subscription.getPaymentMethod();
        return Text.of(
                        subscription.hasPaymentMethod()
                                ? Labels.card(card.getCardBrand(), card.getCardLastFour())
                                : "No card yet")
                .over("Charged automatically"
                        + (subscription.getFollowsDefaultPaymentMethod()
                                ? ", to whichever is the customer's default"
                                : ""));
    }

    /** The plan, fee and seats that wait for the next period. */
    static String pending(Subscription subscription) {
        PendingChange change = subscription.getPendingChange();
        return change.getPlanCode() + " at " + Amounts.money(change.getAmount(), subscription.getCurrency())
                + (change.getQuantitiesCount() == 0 ? "" : " with " + seats(change.getQuantitiesMap()));
    }

    static String seats(Map<String, Long> quantities) {
        return new TreeMap<>(quantities)
                .entrySet().stream()
                        .map(seat -> Amounts.count(seat.getValue()) + " × " + seat.getKey())
                        .collect(Collectors.joining(", "));
    }
}
