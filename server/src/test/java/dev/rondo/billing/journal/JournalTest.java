package dev.rondo.billing.journal;

import static dev.rondo.billing.Examples.at;
import static dev.rondo.billing.Examples.yearly;
import static dev.rondo.billing.ScriptedCard.DECLINES;
import static dev.rondo.billing.ScriptedCard.UNANSWERED;
import static dev.rondo.billing.Story.customerAt;
import static dev.rondo.billing.journal.Account.BAD_DEBT;
import static dev.rondo.billing.journal.Account.BANK;
import static dev.rondo.billing.journal.Account.CUSTOMER_CREDIT;
import static dev.rondo.billing.journal.Account.DEFERRED_REVENUE;
import static dev.rondo.billing.journal.Account.GATEWAY;
import static dev.rondo.billing.journal.Account.GRANTED_CREDIT;
import static dev.rondo.billing.journal.Account.RECEIVABLE;
import static dev.rondo.billing.journal.Account.SUBSCRIPTIONS;
import static dev.rondo.billing.receivables.CreditNotes.Settle.CREDIT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.rondo.billing.Story;
import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.invoicing.PaymentTerms;
import dev.rondo.billing.receivables.Ledger;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.subscriptions.Repricing;
import java.time.Instant;
import java.time.YearMonth;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Debits are positive and credits negative. A year of 36500 earns 100 a day. */
class JournalTest {
    private final Story story = customerAt("2026-01-01");

    /** All entries up to the story's present, as the store reads them. */
    private static List<Entry> entries(Story story) {
        Ledger ledger = story.ledger();
        var journal = new Journal(ledger.policy().zone());
        List<Entry> entries = new ArrayList<>();
        for (Receivable receivable : ledger.receivables()) {
            Invoice invoice = receivable.invoice();
            entries.add(journal.issued(invoice));
            closedMonths(journal, invoice.issuedAt(), story.now())
                    .forEach(month -> entries.add(journal.earned(receivable, month)));
            for (CreditNote note : receivable.creditNotes()) {
                entries.add(journal.issued(invoice, note));
                closedMonths(journal, note.issuedAt(), story.now())
                        .forEach(month -> entries.add(journal.earned(invoice, note, month)));
            }
            for (Payment payment : receivable.payments()) {
                if (payment.kind() == Payment.Kind.REFUND) {
                    entries.add(journal.begun(invoice, payment));
                }
                if (payment.paidAt() != null) {
                    entries.add(journal.paid(invoice, payment));
                }
            }
            receivable.adjustments().forEach(it -> entries.add(journal.adjusted(invoice, it)));
        }
        ledger.credit().movements().forEach(it -> entries.add(journal.moved(ledger.customerId(), it)));
        return entries.stream().filter(it -> !it.postings().isEmpty()).toList();
    }

    private static Stream<YearMonth> closedMonths(Journal journal, Instant from, Instant now) {
        return Stream.iterate(
                journal.monthOf(from), month -> journal.close(month).isBefore(now), month -> month.plusMonths(1));
    }

    /** Those that are not zero. */
    private static Map<Account, Long> balances(Story story) {
        Map<Account, Long> sums = new EnumMap<>(Account.class);
        entries(story)
                .forEach(
                        entry -> entry.postings().forEach((account, amount) -> sums.merge(account, amount, Long::sum)));
        sums.values().removeIf(sum -> sum == 0);
        return sums;
    }

    private static List<Entry> earnings(Story story) {
        return entries(story).stream()
                .filter(it -> it.type() == Entry.Type.EARNING)
                .toList();
    }

    @Test
    void aYearPaidInAdvanceIsEarnedByTheDayAndBookedAtEachMonthsEnd() {
        story.subscribe(yearly(36500), it -> it.withCycleLimit(1));
        story.advanceTo("2026-01-31");
        assertThat(balances(story)).isEqualTo(Map.of(GATEWAY, 36500L, DEFERRED_REVENUE, -36500L));
        story.advanceTo("2026-03-01");
        assertThat(earnings(story))
                .extracting(Entry::at, Entry::postings)
                .containsExactly(
                        tuple(at("2026-01-31T23:59:59Z"), Map.of(DEFERRED_REVENUE, 3100L, SUBSCRIPTIONS, -3100L)),
                        tuple(at("2026-02-28T23:59:59Z"), Map.of(DEFERRED_REVENUE, 2800L, SUBSCRIPTIONS, -2800L)));
        story.advanceTo("2027-03-01");
        assertThat(balances(story)).isEqualTo(Map.of(GATEWAY, 36500L, SUBSCRIPTIONS, -36500L));
    }

    @Test
    void aCreditNoteInMidTermTakesItsShareOfEveryDayAndChangesNoPastEntry() {
        var invoice = story.subscribe(yearly(36500), it -> it.withCycleLimit(1)).lastInvoice();
        story.advanceTo("2026-04-10");
        List<Entry> past = entries(story);
        invoice.creditNote(CREDIT, invoice.line(0, 7300));
        // A fifth is credited, so each day earns 80: 90 days are booked, and 275 are to come.
        assertThat(balances(story))
                .isEqualTo(Map.of(
                        GATEWAY, 36500L, CUSTOMER_CREDIT, -7300L, SUBSCRIPTIONS, -7200L, DEFERRED_REVENUE, -22000L));
        story.advanceTo("2026-05-01");
        assertThat(balances(story)).containsEntry(SUBSCRIPTIONS, -9600L);
        story.advanceTo("2027-01-01");
        assertThat(balances(story)).isEqualTo(Map.of(GATEWAY, 36500L, CUSTOMER_CREDIT, -7300L, SUBSCRIPTIONS, -29200L));
        assertThat(entries(story)).containsAll(past);
    }

    @Test
    void daysAndMonthsAreThoseOfTheMerchantsZone() {
        var auckland = customerAt("2025-12-31T11:00:00Z", ZoneId.of("Pacific/Auckland"));
        auckland.subscribe(yearly(36500));
        auckland.advanceTo("2026-04-30T12:00:00Z");
        assertThat(earnings(auckland))
                .extracting(Entry::at, it -> it.postings().get(SUBSCRIPTIONS))
                .containsExactly(
                        tuple(at("2026-01-31T10:59:59Z"), -3100L),
                        tuple(at("2026-02-28T10:59:59Z"), -2800L),
                        tuple(at("2026-03-31T10:59:59Z"), -3100L),
                        tuple(at("2026-04-30T11:59:59Z"), -3000L));
    }

    @Test
    void aWithdrawnInvoiceEarnsNothing() {
        story.addCard(DECLINES);
        var invoice = story.subscribe(yearly(36500)).lastInvoice();
        story.advanceTo("2026-06-01");
        assertThat(invoice.noteTotals()).isEmpty();
        assertThat(earnings(story)).isEmpty();
        assertThat(balances(story)).isEmpty();
    }

    @Test
    void anInvoiceWithdrawnInALaterMonthGivesBackWhatItEarned() {
        story.addCard(UNANSWERED);
        var invoice = story.subscribe(yearly(36500)).lastInvoice();
        story.advanceTo("2026-02-05");
        List<Entry> past = entries(story);
        assertThat(balances(story))
                .isEqualTo(Map.of(RECEIVABLE, 36500L, SUBSCRIPTIONS, -3100L, DEFERRED_REVENUE, -33400L));
        invoice.answer(DECLINES);
        story.advanceTo("2026-06-01");
        assertThat(balances(story)).isEmpty();
        assertThat(entries(story)).containsAll(past);
    }

    @Test
    void aWriteOffIsBadDebtUntilTheMoneyComes() {
        var invoice = story.sendInvoice(10000);
        invoice.pay(4000);
        assertThat(balances(story)).isEqualTo(Map.of(BANK, 4000L, RECEIVABLE, 6000L, Account.ONE_OFF, -10000L));
        invoice.writeOff();
        assertThat(balances(story)).isEqualTo(Map.of(BANK, 4000L, BAD_DEBT, 6000L, Account.ONE_OFF, -10000L));
        invoice.payInFull();
        assertThat(balances(story)).isEqualTo(Map.of(BANK, 10000L, Account.ONE_OFF, -10000L));
    }

    @Test
    void prepaidCreditIsALiabilityAndItsBonusAnExpense() {
        var invoice = story.sellCredit(12000, 10000, PaymentTerms.AUTOMATIC);
        assertThat(balances(story)).isEqualTo(Map.of(GATEWAY, 10000L, GRANTED_CREDIT, 2000L, CUSTOMER_CREDIT, -12000L));
        invoice.refundInFull();
        assertThat(balances(story)).isEmpty();
    }

    @ParameterizedTest
    @EnumSource(names = {"ALWAYS_INVOICE", "CREATE_PRORATIONS"})
    void aDowngradeAndARefundInFullLeaveNothing(Repricing.Behavior behavior) {
        var subscription = story.subscribe(yearly(36500));
        var invoice = subscription.lastInvoice();
        story.advanceTo("2026-04-01");
        subscription.changePlan(yearly(0), behavior);
        invoice.refundInFull();
        story.advanceTo("2027-02-01");
        assertThat(balances(story)).isEmpty();
    }
}
