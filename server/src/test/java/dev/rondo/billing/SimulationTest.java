package dev.rondo.billing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.accounts.InvoiceView;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Checks what must always hold, after every step of many random lives. {@code -Dsimulation.seed=N} replays one, and
 * {@code -Dsimulation.lives=N} runs more. That one jump equals many steps is the workers' doing, and is checked by
 * {@code ClockSimulationTest}.
 */
class SimulationTest {
    private static final int STEPS = 90;

    @Test
    void theBooksAreRightAfterEveryStep() {
        Long one = Long.getLong("simulation.seed");
        Set<Event.Type> seen = EnumSet.noneOf(Event.Type.class);
        (one == null ? LongStream.range(0, Long.getLong("simulation.lives", 500)) : LongStream.of(one))
                .forEach(seed -> {
                    var life = new Simulation(seed);
                    try {
                        live(life);
                    } catch (AssertionError | RuntimeException e) {
                        throw new AssertionError(
                                "Seed " + seed + " fails at " + life.now + ": " + e + "\n"
                                        + String.join("\n", life.story),
                                e);
                    }
                    life.account.events().forEach(event -> seen.add(event.type()));
                });
        if (one == null) {
            assertThat(seen).as("the lives reach every event").containsExactlyInAnyOrder(Event.Type.values());
        }
    }

    private static void live(Simulation life) {
        for (int step = 0; step < STEPS; step++) {
            Account before = life.account;
            if (step % 2 == 0) {
                life.randomCommand();
                moneyGivenBackOrNeverPaidIsNotCredited(before, life.account);
            } else {
                Optional<Invoice> upcoming = Forecast.upcomingInvoice(before, before);
                life.advanceTo(life.someTimeLater());
                theUpcomingInvoiceIsTheOneIssued(upcoming, before, life);
            }
            anEndedSubscriptionGetsNoInvoice(before, life.account);
            issuedLinesNeverChange(before, life.account);
            noTimeIsBilledTwice(life);
            noActiveTimeGoesUnbilled(life);
            noCreditExceedsWhatWasBilled(life.account);
            everyUnitOfUsageIsBilledOnce(life);
            life.account.invoices().stream()
                    .skip(Math.max(0, before.invoices().size() - 3))
                    .forEach(SimulationTest::linesAddUp);
        }
    }

    private static void theUpcomingInvoiceIsTheOneIssued(Optional<Invoice> upcoming, Account before, Simulation life) {
        Account after = life.account;
        boolean dunningEndedBadly = after.events().stream()
                .skip(before.events().size())
                .anyMatch(event -> event.type() == Event.Type.DUNNING_EXHAUSTED);
        // Until its first invoice is paid, a subscription has no renewal to preview.
        if (dunningEndedBadly
                || (before.status() == Status.PENDING_ACTIVATION
                        && before.subscription().cycle() != null)) {
            return;
        }
        if (after.invoices().size() == before.invoices().size()) {
            upcoming.ifPresent(invoice -> assertThat(invoice.createdAt())
                    .as("an invoice that was announced")
                    .isAfter(life.now));
            return;
        }
        Invoice issued = after.invoices().get(before.invoices().size());
        assertThat(upcoming).as("the preview of %s", issued).isPresent();
        assertThat(upcoming.get().lines()).as("upcoming lines").isEqualTo(issued.lines());
        assertThat(upcoming.get().createdAt()).isEqualTo(issued.createdAt());
    }

    private static void anEndedSubscriptionGetsNoInvoice(Account before, Account after) {
        boolean revived = after.events().stream()
                .skip(before.events().size())
                .anyMatch(event -> event.previousStatus() == Status.CANCELED);
        if (before.status().ended() && !revived) {
            assertThat(after.invoices()).as("invoices after the end").hasSameSizeAs(before.invoices());
        }
        if (after.status().ended()) {
            assertThat(after.subscription().unbilled().lines().stream().filter(line -> line.amount() != 0))
                    .as("left unbilled")
                    .isEmpty();
        }
    }

    private static void issuedLinesNeverChange(Account before, Account after) {
        for (int i = 0; i < before.invoices().size(); i++) {
            assertThat(after.invoices().get(i).lines()
                            == before.invoices().get(i).lines())
                    .as("issued lines are untouched")
                    .isTrue();
        }
    }

    private static void noTimeIsBilledTwice(Simulation life) {
        List<Period> periods = periods(life.account);
        for (int i = 1; i < periods.size(); i++) {
            Period earlier = periods.get(i - 1);
            Instant start = periods.get(i).start();
            boolean cut = life.cuts.stream().anyMatch(at -> earlier.contains(at) && !at.isAfter(start));
            assertThat(cut || !start.isBefore(earlier.end()))
                    .as("%s is billed after %s", periods.get(i), earlier)
                    .isTrue();
        }
    }

    private static void noActiveTimeGoesUnbilled(Simulation life) {
        List<Period> periods = periods(life.account);
        Instant since = null;
        for (Event event : life.account.events()) {
            Status status = event.subscription().status();
            boolean active = status == Status.ACTIVE || status == Status.PAST_DUE;
            if (active && since == null) {
                since = event.at();
            } else if (!active && since != null) {
                assertCovered(periods, since, event.at());
                since = null;
            }
        }
        if (since != null) {
            assertCovered(periods, since, life.now.plusSeconds(1));
        }
    }

    private static void assertCovered(List<Period> periods, Instant from, Instant until) {
        Instant covered = from;
        for (Period period : periods) {
            covered = period.contains(covered) ? period.end() : covered;
        }
        assertThat(covered).as("active time from %s is billed", from).isAfterOrEqualTo(until);
    }

    /** Within one period, credits for unused time never come to more than was billed for that time. */
    private static void noCreditExceedsWhatWasBilled(Account account) {
        Map<Instant, Long> netByPeriodEnd = lines(account)
                .filter(line -> Set.of(Line.Type.RECURRING, Line.Type.SEAT, Line.Type.PRORATION)
                        .contains(line.type()))
                .collect(Collectors.groupingBy(line -> line.period().end(), Collectors.summingLong(Line::net)));
        assertThat(netByPeriodEnd.values().stream().filter(net -> net < 0))
                .as("periods credited beyond their price")
                .isEmpty();
        long granted = account.invoices().stream()
                .mapToLong(invoice -> Math.max(0, -invoice.total()) - invoice.creditUsed())
                .sum();
        long paid = account.invoices().stream().mapToLong(Invoice::amountPaid).sum();
        assertThat(account.credit()).as("credit").isEqualTo(granted).isBetween(0L, paid);
    }

    private static void moneyGivenBackOrNeverPaidIsNotCredited(Account before, Account after) {
        Period period = before.subscription().currentPeriod();
        ToLongFunction<List<Line>> billedForPeriod = lines -> lines.stream()
                .filter(line -> line.type() != Line.Type.USAGE
                        && line.net() > 0
                        && period != null
                        && line.period().end().equals(period.end()))
                .mapToLong(Line::net)
                .sum();
        long kept = billedForPeriod.applyAsLong(before.subscription().unbilled().lines());
        for (Invoice invoice : before.invoices()) {
            long lost = invoice.state() == Invoice.State.CARRIED ? 0 : invoice.amountRefunded() + invoice.amountDue();
            kept += Math.max(0, billedForPeriod.applyAsLong(invoice.lines()) - lost);
        }
        assertThat(credited(after) - credited(before))
                .as("credit for unused time")
                .isLessThanOrEqualTo(kept);
    }

    private static long credited(Account account) {
        return -lines(account)
                .filter(line -> line.type() == Line.Type.PRORATION && line.amount() < 0)
                .mapToLong(Line::amount)
                .sum();
    }

    private static void everyUnitOfUsageIsBilledOnce(Simulation life) {
        if (life.account.status() == Status.FAILED) {
            assertThat(lines(life.account).map(Line::type))
                    .as("one that never began")
                    .doesNotContain(Line.Type.USAGE);
            return;
        }
        Account priced = life.account.status().ended() ? life.account : Metering.closeThrough(life.account, life.now);
        assertThat(lines(priced)
                        .filter(line -> line.type() == Line.Type.USAGE)
                        .mapToLong(Line::amount)
                        .sum())
                .as("usage billed")
                .isEqualTo(life.usage.stream()
                                .mapToLong(Simulation.Usage::quantity)
                                .sum()
                        * Simulation.UNIT_PRICE);
    }

    private static void linesAddUp(Invoice invoice) {
        var view = InvoiceView.of(invoice);
        assertThat(view.getLinesList().stream()
                        .mapToLong(line -> line.getAmount() - line.getDiscountAmount())
                        .sum())
                .isEqualTo(view.getTotal());
        assertThat(view.getAmountPaid() + view.getCreditApplied())
                .as("collected")
                .isLessThanOrEqualTo(Math.max(0, view.getTotal()));
        assertThat(view.getAmountRefunded()).as("refunded").isBetween(0L, view.getAmountPaid());
        assertThat(invoice.state() != Invoice.State.PAID || view.getAmountDue() == 0)
                .as("a paid invoice has nothing due")
                .isTrue();
        assertThat(invoice.lines().stream().filter(line -> line.amount() >= 0 && line.net() < 0))
                .as("discounted below zero")
                .isEmpty();
    }

    private static List<Period> periods(Account account) {
        return account.invoices().stream()
                .filter(invoice -> invoice.cycle() != null)
                .map(Invoice::period)
                .toList();
    }

    private static Stream<Line> lines(Account account) {
        return Stream.concat(
                account.invoices().stream().flatMap(invoice -> invoice.lines().stream()),
                account.subscription().unbilled().lines().stream());
    }
}
