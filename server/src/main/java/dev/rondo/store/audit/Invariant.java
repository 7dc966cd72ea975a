package dev.rondo.store.audit;

import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;

/** What must hold between one merchant's rows. Each is a query for the rows that break it. */
enum Invariant {
    INVOICE_TOTAL("""
            select 'invoice ' || id, format('Its total is %s, and its lines add up to %s.', total, net)
            from invoices, lateral (select """ + Sums.LINES_AND_TAXES + """
             as net) added
            where total <> net"""),

    /** Each rate's tax is its percentage of what it is due on, but for the rounding of prices that hold their tax. */
    INVOICE_TAX("""
            select 'invoice ' || id, format('Its %s is %s on %s, and the lines at that rate add up to %s.', tax ->> 'name', amount, taxable, net)
            from invoices, json_array_elements(document -> 'taxes') tax,
                lateral (
                    select coalesce((tax ->> 'amount')::bigint, 0) as amount, coalesce((tax ->> 'taxable')::bigint, 0) as taxable,
                        coalesce(sum(""" + Sums.LINE + """
                        ), 0) as net, count(distinct line ->> 'rates') filter (where line -> 'included' is not null) as roundings
                    from json_array_elements(document -> 'lines') line, json_array_elements(line -> 'rates') rate
                    where rate::jsonb = tax::jsonb - 'amount' - 'taxable') sums
            where taxable <> net or abs(amount - taxable * (tax ->> 'percentage')::numeric / 100) > 0.5 + 2 * roundings"""),

    INVOICE_PAYMENTS("""
            select 'invoice ' || id, format('%s was refunded of %s paid.', refunded, paid) from standing where refunded - returned > paid"""),

    INVOICE_STATUS("""
            select 'invoice ' || id, format('It is %s, and its movements leave %s due, of which %s is written off.', status, due, written_off)
            from standing
            where case when status in ('open', 'uncollectible') then due <= 0 else due <> 0 end
               or written_off <> case status when 'uncollectible' then due else 0 end
               or (status = 'carried') <> (carried > 0)"""),

    /** All that goes through the journal's receivable account, against what is due on open invoices. */
    JOURNAL("""
            select 'invoice ' || id, format('The journal leaves %s receivable on it, and %s is due.', balance, expected)
            from standing, lateral (
                select total - paid + refunded + refunding - noted - carried - voided - waived - refunded_unnoted - written_off
                           + through_credit as balance,
                       case status when 'open' then due else 0 end as expected) accounts
            where balance <> expected"""),

    CREDIT_NOTE_TOTAL("""
            select 'credit note ' || id, format(
                'Its total is %s, of which %s went to credit. Its lines add up to %s, and the credit rose by %s.',
                total, to_credit, coalesce(net, 0), coalesce(granted, 0))
            from credit_notes
                left join (
                    select credit_note_id as id, sum(amount) as granted from credit_movements where type = 'credit_note'
                    group by credit_note_id) credit using (id),
                lateral (select """ + Sums.LINES_AND_TAXES + """
             as net) added
            where total <> coalesce(net, 0) or to_credit <> coalesce(granted, 0)"""),

    CREDIT_NOTE_EXCESS("""
            select 'invoice ' || id, format('Credit notes take back %s of its total of %s.', noted, total)
            from standing where noted > greatest(0, total)"""),

    /** Credit is delivered for what is paid of its price, and for nothing else. */
    PREPAID_CREDIT("""
            select 'invoice ' || id, format('It is %s, with %s not credited, and credit was delivered for %s.', status, total - noted, sold)
            from standing
            where sold <> case when status = 'paid' and sells_credit then total - noted else 0 end"""),

    DISPUTES("""
            select 'invoice ' || id, format('%s is held for disputes and %s charged back, and its disputes have %s open and %s lost.',
                disputed, charged_back, coalesce(open, 0), coalesce(lost, 0))
            from standing left join (
                select invoice_id as id, sum(amount) filter (where status = 'open') as open, sum(amount) filter (where status = 'lost') as lost
                from disputes group by invoice_id) claims using (id)
            where disputed <> coalesce(open, 0) or charged_back <> coalesce(lost, 0)"""),

    INVOICE_NUMBERS(gapless("invoices", "invoices", "number", "0")),
    CREDIT_NOTE_NUMBERS(gapless("credit_notes", "credit_notes", "number", "0")),

    /** The oldest events may have been deleted. */
    EVENT_SEQUENCE(gapless("events", "events", "sequence", "null")),

    CREDIT_BALANCE("""
            select 'customer ' || customer_id, format(
                'Of the credit %s in %s, %s is left, and its movements leave %s.', id, currency, coalesce(remaining, 0), coalesce(moved, 0))
            from credit_lots full join (
                select customer_id, lot_id as id, currency, sum(amount) as moved from credit_movements
                group by customer_id, lot_id, currency) movements using (customer_id, id, currency)
            where coalesce(remaining, 0) <> coalesce(moved, 0)"""),

    /**
     * A change of cadence cuts a period short without editing its invoice. Its mark is a different period that was
     * issued while the earlier one ran, which no renewal is.
     */
    PERIODS("""
            select 'invoice ' || id, format(
                'Cycle %s begins at %s, and cycle %s before it runs to %s.', cycle, period_start, last_cycle, last_end)
            from (
                select id, cycle, period_start, period_end, created_at, billed,
                    lag(cycle) over cycles as last_cycle, lag(period_start) over cycles as last_start,
                    lag(period_end) over cycles as last_end, lag(billed) over cycles as last_billed
                from invoices, md5(document ->> 'lines') billed where cycle is not null
                window cycles as (partition by subscription_id order by cycle)) pairs
            where cycle <> last_cycle + 1 or period_start < last_end and not (
                last_start <= period_start and period_start <= created_at and created_at < last_end and billed <> last_billed)"""),

    /** What has no row in the agenda is never looked at again. */
    DUE_WORK("""
            select 'subject ' || id, format('It is %s, and nothing is due on it.', what)
            from (
                select id, status as what from subscriptions where status in ('active', 'past_due')
                union all
                select customer_id, 'credit that expires' from credit_lots where expires_at is not null
                union all
                select subject_id, 'an invoice that is not yet overdue'
                from receivables join invoices on invoices.id = invoice_id
                where status = 'open' and not overdue and due_at is not null) waiting
            where id not in (select subject_id from due_works)"""),

    SUBSCRIPTION_TALLY("""
            select 'status ' || status, format('The tally has %s subscriptions, and there are %s.', coalesce(tallied, 0), coalesce(counted, 0))
            from (select status, sum(subscriptions) as tallied from subscription_tallys group by status) tally
                full join (select status, count(*) as counted from subscriptions group by status) rows using (status)
            where coalesce(tallied, 0) <> coalesce(counted, 0)""");

    /** Of the JSON of an invoice or credit note, in which a number that is absent is zero. */
    private static final class Sums {
        static final String LINE =
                " coalesce((line ->> 'amount')::bigint, 0) - coalesce((line ->> 'discount')::bigint, 0) - coalesce((line ->> 'taxIncluded')::bigint, 0)";
        static final String LINES_AND_TAXES = " (select coalesce(sum(" + LINE
                + "), 0) from json_array_elements(document -> 'lines') line) + (select coalesce(sum((tax ->> 'amount')::bigint), 0) from json_array_elements(document -> 'taxes') tax) ";
    }

    /** Each invoice with the sums of its movements. It is worked out once, for the checks that read {@code standing}. */
    private static final String STANDING = """
            select *, greatest(0, total) - paid + overpaid - credit_used - off_invoice - waived - carried - voided as due
            from (
                select id, total, coalesce(status, 'paid') as status,
                    subscription_id is null and document -> 'sale' is not null as sells_credit, %s
                from invoices
                    left join (select invoice_id as id, status from receivables) statuses using (id)
                    left join (
                        select invoice_id as id,
                            sum(amount) filter (where kind = 'charge') as paid, sum(amount) filter (where kind = 'refund') as refunded
                        from payments where status = 'paid' group by invoice_id) money using (id)
                    left join (
                        select invoice_id as id, sum(amount - awaits_note) as refunding
                        from (select invoice_id, amount, awaits_note from attempts where kind = 'refund' union all
                              select invoice_id, amount, awaits_note from payments where kind = 'refund' and status <> 'paid') begun
                        group by invoice_id) refunds using (id)
                    left join (
                        select invoice_id as id, sum(total) as noted, sum(off_invoice) as off_invoice
                        from credit_notes group by invoice_id) notes using (id)
                    left join (
                        select invoice_id as id,
                            -sum(amount) filter (where type in ('applied', 'returned')) as credit_used,
                            sum(amount) filter (where type = 'overpayment') as overpaid,
                            sum(amount) filter (where type not in ('prepaid', 'refund_failed')) as through_credit,
                            sum(price) as sold
                        from credit_movements group by invoice_id) credit using (id)
                    left join (
                        select invoice_id as id,
                            sum(amount) filter (where kind = 'written_off') as written_off,
                            sum(amount) filter (where kind = 'carried') as carried,
                            sum(amount) filter (where kind = 'voided') as voided,
                            sum(amount) filter (where kind = 'waived') as waived,
                        sum(amount) filter (where kind = 'refund_returned') as returned,
                        sum(amount) filter (where kind = 'disputed') as disputed,
                        sum(amount) filter (where kind = 'charged_back') as charged_back,
                            sum(amount) filter (where kind = 'refunded') as refunded_unnoted
                        from adjustments group by invoice_id) adjusted using (id)) sums""";

    private static final List<String> SUMS = List.of(
            "paid",
            "refunded",
            "refunding",
            "noted",
            "off_invoice",
            "credit_used",
            "overpaid",
            "through_credit",
            "sold",
            "written_off",
            "carried",
            "voided",
            "waived",
            "returned",
            "disputed",
            "charged_back",
            "refunded_unnoted");

    /** A query reads the merchant's rows of each under its name and an s. */
    private static final List<String> TABLES = List.of(
            "invoice",
            "receivable",
            "payment",
            "attempt",
            "credit_note",
            "adjustment",
            "dispute",
            "credit_movement",
            "credit_lot",
            "event",
            "counter",
            "subscription",
            "subscription_tally",
            "due_work");

    private final String breaches;

    Invariant(String breaches) {
        this.breaches = breaches;
    }

    /** The statement that must run first, in the same snapshot. */
    static String prepare(UUID merchantId) {
        String sums = SUMS.stream().map("coalesce(%1$s, 0) as %1$s"::formatted).collect(Collectors.joining(", "));
        return "create temporary table standing as " + rowsOf(merchantId) + STANDING.formatted(sums);
    }

    /** A query for a subject and a message. */
    String breaches(UUID merchantId) {
        return rowsOf(merchantId) + breaches;
    }

    private static String rowsOf(UUID merchantId) {
        return TABLES.stream()
                .map(table -> "%ss as not materialized (select * from %<s where merchant_id = '%s')"
                        .formatted(table, merchantId))
                .collect(Collectors.joining(", ", "with ", " "));
    }

    /** The counter's next number stands at the end, so that a missing last row is a gap too. */
    private static String gapless(String rows, String counter, String column, String beforeFirst) {
        return """
                select 'counter %2$s', format('After %%s comes %%s.', previous, n)
                from (
                    select n, lag(n, 1, %4$s::bigint) over (order by n) as previous
                    from (select %3$s as n from %1$s union all select value + 1 from counters where name = '%2$s') numbers) pairs
                where n <> previous + 1""".formatted(rows, counter, column, beforeFirst);
    }
}
