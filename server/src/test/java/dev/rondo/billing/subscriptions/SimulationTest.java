package dev.rondo.billing.subscriptions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.api.invoices.InvoiceView;
import dev.rondo.billing.Event;
import dev.rondo.billing.EventType;
import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.receivables.CreditMovement;
import dev.rondo.billing.receivables.Ledger;
import dev.rondo.billing.receivables.Receivable;
import java.time.Instant;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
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
        Set<EventType> seen = EnumSet.noneOf(EventType.class);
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
                    life.books().ledger().events().forEach(event -> seen.add(event.type()));
                });
        if (one == null) {
            assertThat(seen).as("the lives reach every event").containsExactlyInAnyOrder(EventType.values());
        }
    }

    private static void live(Simulation life) {
        var accountant = new Accountant(life.books().zone());
        for (int step = 0; step < STEPS; step++) {
            SubscriptionBooks before = life.books();
            if (step % 2 == 0) {
                life.randomCommand();
                moneyGivenBackOrNeverPaidIsNotCredited(before, life.books());
            } else {
                Optional<Receivable> upcoming = Forecast.upcomingInvoice(before, before);
                life.advanceTo(life.someTimeLater());
                theUpcomingInvoiceIsTheOneIssued(upcoming, before, life);
            }
            anEndedSubscriptionGetsNoInvoice(before, life.books());
            issuedDocumentsNeverChange(before.ledger(), life.all.ledger());
            accountant.check(life);
            moneyGoesBackOnce(life.books());
            noTimeIsBilledTwice(life);
            noActiveTimeGoesUnbilled(life);
            noCreditExceedsWhatWasBilled(life.books());
            everyUnitOfUsageIsBilledOnce(life);
            life.all.ledger().receivables().stream()
                    .skip(Math.max(0, before.ledger().receivables().size() - 3))
                    .forEach(SimulationTest::amountsAddUp);
        }
        accountant.close(life);
    }

    private static void theUpcomingInvoiceIsTheOneIssued(
            Optional<Receivable> upcoming, SubscriptionBooks before, Simulation life) {
        SubscriptionBooks after = life.books();
        boolean dunningEndedBadly = after.ledger().events().stream()
                .skip(before.ledger().events().size())
                .anyMatch(event -> event.type() == EventType.DUNNING_EXHAUSTED);
        // Until its first invoice is paid, a subscription has no renewal to preview.
        if (dunningEndedBadly
                || (before.status() == Status.PENDING_ACTIVATION
                        && before.subscription().cycle() != null)) {
            return;
        }
        if (after.invoices().size() == before.invoices().size()) {
            upcoming.ifPresent(invoice -> assertThat(invoice.invoice().issuedAt())
                    .as("an invoice that was announced")
                    .isAfter(life.now));
            return;
        }
        Invoice issued = after.invoices().get(before.invoices().size()).invoice();
        assertThat(upcoming).as("the preview of %s", issued).isPresent();
        // The processing fee is on what credit leaves, and credit may have been spent or returned meanwhile.
        boolean creditMoved = after.ledger().credit().movements().stream()
                .skip(before.ledger().credit().movements().size())
                .anyMatch(movement -> !issued.id().equals(movement.invoiceId()));
        Predicate<Line> compared = line -> !creditMoved || !line.description().equals("Processing fee");
        assertThat(upcoming.get().invoice().lines().stream().filter(compared))
                .as("upcoming lines")
                .containsExactlyElementsOf(
                        issued.lines().stream().filter(compared).toList());
        assertThat(upcoming.get().invoice().issuedAt()).isEqualTo(issued.issuedAt());
    }

    private static void anEndedSubscriptionGetsNoInvoice(SubscriptionBooks before, SubscriptionBooks after) {
        boolean revived = after.ledger().events().stream()
                .skip(before.ledger().events().size())
                .anyMatch(event -> event instanceof SubscriptionEvent told && told.previousStatus() == Status.CANCELED);
        if (before.status().ended() && !revived) {
            assertThat(after.invoices()).as("invoices after the end").hasSameSizeAs(before.invoices());
        }
        if (after.status().ended()) {
            assertThat(after.waiting().stream().map(WaitingCharge::line).filter(line -> line.amount() != 0))
                    .as("left unbilled")
                    .isEmpty();
        }
    }

    private static void issuedDocumentsNeverChange(Ledger before, Ledger after) {
        for (int i = 0; i < before.receivables().size(); i++) {
            Receivable was = before.receivables().get(i);
            Receivable is = after.receivables().get(i);
            if (!is.equals(was)) {
                assertThat(is.invoice()).isEqualTo(was.invoice());
                assertThat(is.creditNotes().subList(0, was.creditNotes().size()))
                        .isEqualTo(was.creditNotes());
            }
        }
    }

    /** An invoice's refunds, the credit that it gave and its waiting credit never come to more than was paid on it. */
    private static void moneyGoesBackOnce(SubscriptionBooks books) {
        Map<UUID, Long> back = new HashMap<>();
        Set<CreditMovement.Type> givenOrPaidOut = EnumSet.of(
                CreditMovement.Type.NEGATIVE_INVOICE,
                CreditMovement.Type.CREDIT_NOTE,
                CreditMovement.Type.OVERPAYMENT,
                CreditMovement.Type.REFUNDED,
                CreditMovement.Type.REFUND_FAILED);
        books.ledger().credit().movements().stream()
                .filter(it -> it.lot().originId() != null && givenOrPaidOut.contains(it.type()))
                // Credit that a note returns to its lot was counted when that lot began.
                .filter(it -> it.amount() < 0 || it.id().equals(it.lot().id()))
                .forEach(it -> back.merge(it.lot().originId(), it.amount(), Long::sum));
        books.waiting().stream()
                .map(WaitingCharge::line)
                .filter(line -> line.reverses() != null)
                .forEach(line -> back.merge(line.reverses().documentId(), -line.net(), Long::sum));
        for (Receivable invoice : books.ledger().receivables()) {
            long given = invoice.amountRefunded() + back.getOrDefault(invoice.id(), 0L);
            if (given > 0) {
                // A line can also be paid by a credit on the same invoice, or on the invoice that it was carried to.
                long offset = -invoice.invoice().lines().stream()
                                .mapToLong(line -> Math.min(0, line.net()))
                                .sum()
                        + (invoice.state() == Receivable.State.CARRIED ? invoice.amountDue() : 0);
                assertThat(given)
                        .as("given back on %s", invoice)
                        .isLessThanOrEqualTo(invoice.amountPaid() + invoice.creditUsed() + offset);
            }
        }
    }

    private static void noTimeIsBilledTwice(Simulation life) {
        List<Period> periods = periods(life.books());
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
        List<Period> periods = periods(life.books());
        Instant since = null;
        for (Event any : life.books().ledger().events()) {
            if (!(any instanceof SubscriptionEvent event)) {
                continue;
            }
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
    private static void noCreditExceedsWhatWasBilled(SubscriptionBooks books) {
        Map<Instant, Long> netByPeriodEnd = lines(books)
                .filter(line -> Set.of(Line.Type.RECURRING, Line.Type.SEAT, Line.Type.PRORATION)
                        .contains(line.type()))
                .collect(Collectors.groupingBy(line -> line.period().end(), Collectors.summingLong(Line::net)));
        assertThat(netByPeriodEnd.values().stream().filter(net -> net < 0))
                .as("periods credited beyond their price")
                .isEmpty();
    }

    private static void moneyGivenBackOrNeverPaidIsNotCredited(SubscriptionBooks before, SubscriptionBooks after) {
        Period period = before.subscription().currentPeriod();
        ToLongFunction<List<Line>> billedForPeriod = lines -> lines.stream()
                .filter(line -> line.type() != Line.Type.USAGE
                        && line.net() > 0
                        && period != null
                        && line.period().end().equals(period.end()))
                .mapToLong(Line::net)
                .sum();
        long kept = billedForPeriod.applyAsLong(
                before.waiting().stream().map(WaitingCharge::line).toList());
        for (Receivable invoice : before.invoices()) {
            long lost = invoice.state() == Receivable.State.CARRIED ? 0 : invoice.amountDue();
            kept += Math.max(0, billedForPeriod.applyAsLong(invoice.invoice().lines()) - lost - noted(invoice, period));
        }
        assertThat(credited(after) - credited(before))
                .as("credit for unused time")
                .isLessThanOrEqualTo(kept);
    }

    /** What credit notes, which every refund and void of a line has, took back of the period's lines. */
    private static long noted(Receivable invoice, Period period) {
        return invoice.creditNotes().stream()
                .flatMap(note -> note.items().stream())
                .filter(item -> period != null
                        && item.period().end().equals(period.end())
                        && invoice.invoice().lines().get(item.line()).type() != Line.Type.USAGE)
                .mapToLong(CreditNote.Item::amount)
                .sum();
    }

    private static long credited(SubscriptionBooks books) {
        return -lines(books)
                .filter(line -> line.type() == Line.Type.PRORATION && line.amount() < 0)
                .mapToLong(Line::amount)
                .sum();
    }

    private static void everyUnitOfUsageIsBilledOnce(Simulation life) {
        if (life.books().status() == Status.FAILED) {
            assertThat(lines(life.books()).map(Line::type))
                    .as("one that never began")
                    .doesNotContain(Line.Type.USAGE);
            return;
        }
        SubscriptionBooks priced =
                life.books().status().ended() ? life.books() : Metering.closeThrough(life.books(), life.now);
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

    private static void amountsAddUp(Receivable invoice) {
        var view = InvoiceView.of(invoice);
        assertThat(view.getLinesList().stream()
                        .mapToLong(line -> line.getAmount() - line.getDiscountAmount())
                        .sum())
                .isEqualTo(view.getTotal());
        assertThat(view.getAmountPaid()
                        - view.getAmountOverpaid()
                        + view.getCreditApplied()
                        + view.getAmountCredited()
                        + view.getAmountDue())
                .as("collected, credited and due")
                .isEqualTo(Math.max(0, view.getTotal()));
        assertThat(view.getAmountRefunded()).as("refunded").isBetween(0L, view.getAmountPaid());
        assertThat(invoice.state() != Receivable.State.PAID || view.getAmountDue() == 0)
                .as("a paid invoice has nothing due")
                .isTrue();
        assertThat(!invoice.payable() || view.getAmountDue() > 0)
                .as("an unpaid invoice has something due")
                .isTrue();
        assertThat(invoice.invoice().lines().stream().filter(line -> line.amount() >= 0 && line.net() < 0))
                .as("discounted below zero")
                .isEmpty();
    }

    private static List<Period> periods(SubscriptionBooks books) {
        return books.invoices().stream()
                .map(Receivable::invoice)
                .filter(invoice -> invoice.cycle() != null)
                .map(Invoice::period)
                .toList();
    }

    private static Stream<Line> lines(SubscriptionBooks books) {
        return Stream.concat(
                books.invoices().stream().flatMap(invoice -> invoice.invoice().lines().stream()),
                books.waiting().stream().map(WaitingCharge::line));
    }
}
