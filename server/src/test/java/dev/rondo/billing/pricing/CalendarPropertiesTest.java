package dev.rondo.billing.pricing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.invoicing.Discount;
import dev.rondo.billing.invoicing.Discounting;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.money.Money;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;

class CalendarPropertiesTest {
    /** With the zones whose clocks have done the oddest things: half-hour shifts, midnight shifts, a skipped day. */
    @Provide
    Arbitrary<Calendar> calendars() {
        var zones = Arbitraries.oneOf(
                Arbitraries.of("Australia/Lord_Howe", "America/Sao_Paulo", "Pacific/Apia", "America/Los_Angeles"),
                Arbitraries.of(new TreeSet<>(ZoneId.getAvailableZoneIds())));
        var counts = Arbitraries.oneOf(
                Arbitraries.integers().between(1, 3), Arbitraries.integers().between(1, 365));
        var cadences = Arbitraries.oneOf(
                counts.map(count -> new Cadence(Cadence.Unit.DAY, count, null)),
                Combinators.combine(
                                counts, Arbitraries.integers().between(1, 31).injectNull(0.5))
                        .as((count, day) -> new Cadence(Cadence.Unit.MONTH, count, day)));
        var starts = Arbitraries.longs().between(1_300_000_000, 1_900_000_000).map(Instant::ofEpochSecond);
        return Combinators.combine(cadences, starts, zones.map(ZoneId::of))
                .as((cadence, start, zone) -> new Calendar(cadence, cadence.anchorFrom(start, zone), zone));
    }

    @Property(seed = "1", tries = 400)
    void periodsTileTimeWithNoGapOrOverlap(
            @ForAll("calendars") Calendar calendar, @ForAll @IntRange(min = -400, max = 400) int days) {
        Instant start = calendar.anchor().plus(Duration.ofDays(days));
        Period period = calendar.periodAt(start);
        assertThat(period.contains(start)).isTrue();
        for (int i = 0; i < 400; i++) {
            Period next = calendar.periodAt(period.end());
            assertThat(next.start()).isEqualTo(period.end()).isBefore(next.end());
            assertThat(calendar.periodAt(period.end().minusSeconds(1))).isEqualTo(period);
            period = next;
        }
    }

    @Property(seed = "2", tries = 400)
    void theAnchorIsABoundary(@ForAll("calendars") Calendar calendar) {
        assertThat(calendar.periodAt(calendar.anchor()).start()).isEqualTo(calendar.anchor());
    }

    @Property(seed = "3", tries = 200)
    void aMonthlyBoundaryFallsOnTheAnchorDayOrTheMonthsLast(
            @ForAll @IntRange(min = 1, max = 31) int day, @ForAll @IntRange(max = 600) int month) {
        var calendar =
                new Calendar(Cadence.months(1), Instant.parse("2024-01-%02dT09:30:00Z".formatted(day)), ZoneOffset.UTC);
        YearMonth expected = YearMonth.of(2024, 1).plusMonths(month);
        assertThat(calendar.boundary(month))
                .isEqualTo(expected.atDay(Math.min(day, expected.lengthOfMonth()))
                        .atTime(9, 30)
                        .toInstant(ZoneOffset.UTC));
    }

    @Property(seed = "4")
    void theCoveredFeeIsTheLeastThatNetsTheAmount(@ForAll @LongRange(min = 1, max = Money.MAX) long amount) {
        long charged = amount + ProcessingFee.DEFAULT.toCover(new Money(amount, "usd"));
        assertThat(charged * 971).isGreaterThanOrEqualTo((amount + 30) * 1000);
        assertThat((charged - 1) * 971).isLessThan((amount + 30) * 1000);
    }

    @Property(seed = "5")
    void couponsNeverTakeMoreThanALineOrTheirCap(
            @ForAll @LongRange(max = 100_000) long fee,
            @ForAll @LongRange(max = 100_000) long seats,
            @ForAll @IntRange(min = 1, max = 10_000) int hundredths,
            @ForAll @LongRange(min = 1, max = 50_000) long cap) {
        var coupon = new Coupon(
                new UUID(0, 1),
                "A",
                "A",
                false,
                BigDecimal.valueOf(hundredths, 2),
                null,
                cap,
                Coupon.Duration.FOREVER,
                null,
                List.of());
        var coupons = new Discounting(
                List.of(Discount.of(coupon.id(), coupon, Cadence.months(1))), discount -> Discount.Reach.ONE_CYCLE);
        var planId = new UUID(0, 2);
        var period = new Period(Instant.EPOCH, Instant.EPOCH.plusSeconds(1));
        Line first = coupons.apply(Line.of(Line.Type.RECURRING, "", fee, period), planId);
        Line second = coupons.apply(Line.of(Line.Type.SEAT, "", seats, period), planId);
        assertThat(first.discount()).isEqualTo(Math.min(cap, (fee * hundredths + 5000) / 10_000));
        assertThat(second.discount()).isBetween(0L, Math.min(seats, cap - first.discount()));
    }

    @Property(seed = "6")
    void graduatedPricingIsTheSumOfEachUnitsOwnPrice(
            @ForAll @IntRange(max = 40) int quantity, @ForAll @IntRange(max = 6) int included) {
        var tiers = List.of(
                new Component.Tier(5L, BigDecimal.valueOf(700), 11),
                new Component.Tier(10L, BigDecimal.valueOf(650), 7),
                new Component.Tier(null, BigDecimal.valueOf(600), 0));
        int units = Math.max(0, quantity - included);
        long expected = 11L
                + (units > 5 ? 7 : 0)
                + IntStream.rangeClosed(1, units)
                        .map(unit -> unit <= 5 ? 700 : unit <= 10 ? 650 : 600)
                        .sum();
        var component = new Component("c", null, Component.Model.GRADUATED, BigDecimal.ZERO, included, 0, tiers);
        assertThat(Money.round(component.price(BigDecimal.valueOf(quantity)))).isEqualTo(expected);
    }
}
