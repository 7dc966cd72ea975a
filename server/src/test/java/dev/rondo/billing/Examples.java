package dev.rondo.billing;

import static dev.rondo.billing.Refusal.Reason.VALIDATION_ERROR;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.billing.invoicing.PaymentTerms;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Component;
import dev.rondo.billing.pricing.Coupon;
import dev.rondo.billing.pricing.Plan;
import dev.rondo.billing.subscriptions.Commitment;
import dev.rondo.billing.subscriptions.Signup;
import dev.rondo.billing.tax.Rate;
import dev.rondo.billing.tax.TaxRate;
import dev.rondo.billing.tax.TaxTerms;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.function.Executable;

/** The plans, coupons and dates that stories are told with. Amounts are cents unless a currency is named. */
public final class Examples {
    public static final Cadence WEEKLY = new Cadence(Cadence.Unit.DAY, 7, null);

    private static final AtomicLong IDS = new AtomicLong();

    private Examples() {}

    /** An instant, or midnight of a date in UTC. */
    public static Instant at(String time) {
        return Instant.parse(time.contains("T") ? time : time + "T00:00:00Z");
    }

    public static Plan plan(long amount, String currency, long setupFee, Cadence cadence, Component... components) {
        return new Plan(
                newId(),
                "plan-" + amount,
                "Plan " + amount,
                currency,
                amount,
                setupFee,
                cadence,
                List.of(components),
                0,
                TaxTerms.DEFAULT);
    }

    public static Plan monthly(long amount, Component... components) {
        return plan(amount, "usd", 0, Cadence.months(1), components);
    }

    public static Plan yearly(long amount, Component... components) {
        return plan(amount, "usd", 0, Cadence.months(12), components);
    }

    public static Plan runningFor(int cycles, Plan it) {
        return new Plan(
                it.id(),
                it.code(),
                it.name(),
                it.currency(),
                it.amount(),
                it.setupFee(),
                it.cadence(),
                it.components(),
                cycles,
                it.taxTerms());
    }

    /** The same plan after an edit of its price. */
    public static Plan repriced(long amount, Plan it) {
        return new Plan(
                it.id(),
                it.code(),
                it.name(),
                it.currency(),
                amount,
                it.setupFee(),
                it.cadence(),
                it.components(),
                it.cycles(),
                it.taxTerms());
    }

    public static Plan inclusive(Plan it) {
        return taxedAs(new TaxTerms(it.taxTerms().code(), true), it);
    }

    public static Plan taxedAs(TaxTerms terms, Plan it) {
        return new Plan(
                it.id(),
                it.code(),
                it.name(),
                it.currency(),
                it.amount(),
                it.setupFee(),
                it.cadence(),
                it.components(),
                it.cycles(),
                terms);
    }

    /** The standard rate for everyone, at all times. */
    public static TaxRate vat(String percentage) {
        return rate("VAT", percentage, null, null);
    }

    public static TaxRate rate(String name, String percentage, @Nullable String country, @Nullable String state) {
        return new TaxRate(
                new Rate(name, new BigDecimal(percentage), Rate.Category.S, null, country, state),
                "standard",
                null,
                null);
    }

    public static TaxRate between(@Nullable String start, @Nullable String end, TaxRate it) {
        return new TaxRate(it.rate(), it.taxCode(), start == null ? null : at(start), end == null ? null : at(end));
    }

    /** Seats or, with an aggregation, calls. */
    public static Component tiered(
            Component.@Nullable Aggregation aggregation,
            Component.Model model,
            long included,
            Component.Tier... tiers) {
        return new Component(
                aggregation == null ? "seats" : "calls",
                aggregation,
                model,
                BigDecimal.ZERO,
                included,
                1,
                List.of(tiers));
    }

    public static Component.Tier upTo(@Nullable Integer last, long unitAmount) {
        return new Component.Tier(last == null ? null : Long.valueOf(last), BigDecimal.valueOf(unitAmount), 0);
    }

    public static Component callsBeyond(long included, long unitAmount) {
        return tiered(Component.Aggregation.SUM, Component.Model.GRADUATED, included, upTo(null, unitAmount));
    }

    public static Coupon onlyFor(Plan plan, Coupon it) {
        return new Coupon(
                it.id(),
                it.code(),
                it.name(),
                false,
                it.percentage(),
                it.amount(),
                it.cap(),
                it.duration(),
                it.cycles(),
                List.of(plan.id()));
    }

    public static UnaryOperator<Signup> committed(
            int months, Commitment.Billing billing, Commitment.EarlyCancel earlyCancel, boolean autoRenew) {
        return it -> it.withCommitment(new Commitment.Terms(months, billing, earlyCancel, autoRenew));
    }

    public static UnaryOperator<Signup> both(UnaryOperator<Signup> one, UnaryOperator<Signup> other) {
        return it -> other.apply(one.apply(it));
    }

    public static Component seatsAt(long unitAmount) {
        return new Component("seats", null, Component.Model.PER_UNIT, BigDecimal.valueOf(unitAmount), 0, 1, List.of());
    }

    public static Component callsAt(long unitAmount) {
        return new Component(
                "calls",
                Component.Aggregation.SUM,
                Component.Model.PER_UNIT,
                BigDecimal.valueOf(unitAmount),
                0,
                1,
                List.of());
    }

    /** Lasts for {@code cycles}: 1 is once only, and null is for ever. */
    public static Coupon percentOff(int percentage, @Nullable Integer cycles) {
        return coupon(BigDecimal.valueOf(percentage), null, null, cycles);
    }

    /** Lasts for {@code cycles}: 1 is once only, and null is for ever. */
    public static Coupon amountOff(long amount, @Nullable Integer cycles) {
        return coupon(null, amount, null, cycles);
    }

    public static Coupon percentOffUpTo(int percentage, long cap) {
        return coupon(BigDecimal.valueOf(percentage), null, cap, null);
    }

    public static UnaryOperator<Signup> with(Coupon... coupons) {
        return it -> it.withCoupons(List.of(coupons));
    }

    public static UnaryOperator<Signup> withSeats(long number) {
        return it -> it.withPrice(it.price().withSeats(Map.of("seats", number)));
    }

    public static UnaryOperator<Signup> net(int days) {
        return it -> it.withDetails(it.details().withTerms(new PaymentTerms(days)));
    }

    /** Returns the refusal, for a test that also checks its field or message. */
    @CanIgnoreReturnValue
    public static Refusal assertRefused(Refusal.Reason reason, Executable command) {
        Refusal refusal = assertThrows(Refusal.class, command);
        assertThat(refusal.reason()).as(refusal.getMessage()).isEqualTo(reason);
        return refusal;
    }

    public static void assertInvalid(String field, Executable command) {
        assertThat(assertRefused(VALIDATION_ERROR, command).field()).isEqualTo(field);
    }

    /** Ids sort in the order they were made, as the server's do. */
    static UUID newId() {
        return new UUID(0, IDS.incrementAndGet());
    }

    private static Coupon coupon(
            @Nullable BigDecimal percentage, @Nullable Long amount, @Nullable Long cap, @Nullable Integer cycles) {
        Coupon.Duration duration = cycles == null
                ? Coupon.Duration.FOREVER
                : cycles == 1 ? Coupon.Duration.ONCE : Coupon.Duration.REPEATING;
        return new Coupon(newId(), "CODE", "Coupon", false, percentage, amount, cap, duration, cycles, List.of());
    }
}
