package dev.rondo.api.audit;

import java.util.UUID;

/**
 * What must hold between one merchant's rows. Each is a query for the rows that break it, in plain SQL, so that it
 * shares no code, and no mistake, with what wrote them.
 */
enum Invariant {
    INVOICE_TOTAL("""
            select 'invoice ' || id, format('Its total is %s, and its lines add up to %s.', total, net)
            from invoices, lateral (
                select coalesce(sum(coalesce((line ->> 'amount')::bigint, 0)
                                  - coalesce((line ->> 'discount')::bigint, 0)), 0) as net
                from json_array_elements(lines) line) added
            where total <> net"""),

    INVOICE_PAYMENTS("""
            select 'invoice ' || id, format('It shows %s paid and %s refunded, and its payments show %s and %s.',
                amount_paid, amount_refunded, coalesce(charged, 0), coalesce(refunded, 0))
            from invoices left join (
                select invoice_id,
                    sum(amount) filter (where kind = 'charge') as charged,
                    sum(amount) filter (where kind = 'refund') as refunded
                from payments where status = 'paid' group by invoice_id) moved on invoice_id = id
            where amount_paid <> coalesce(charged, 0) or amount_refunded <> coalesce(refunded, 0)
                or refunded > charged"""),

    INVOICE_STATUS("""
            select 'invoice ' || id, format('It is %s, with %s paid of %s.', status, amount_paid, owed)
            from invoices, lateral (select greatest(0, total - credit_used - waived) as owed) due
            where amount_paid <> case status when 'paid' then owed else 0 end"""),

    INVOICE_NUMBERS(gapless("invoices", "invoices", "number", "0")),

    /** The oldest events may have been deleted. */
    EVENT_SEQUENCE(gapless("events", "events", "sequence", "null")),

    CREDIT_BALANCE("""
            select 'customer ' || customer_id, format('The credit in %s is %s, and the invoices leave %s.',
                currency, coalesce(amount, 0), coalesce(remaining, 0))
            from credit_balances full join (
                select customer_id, currency, sum(greatest(0, -total) - credit_used) as remaining
                from invoices where total < 0 or credit_used <> 0
                group by customer_id, currency) earned using (customer_id, currency)
            where coalesce(amount, 0) <> coalesce(remaining, 0)"""),

    /**
     * A change of cadence cuts a period short without editing its invoice. Its mark is a different period that was
     * issued while the earlier one ran, which no renewal is.
     */
    PERIODS("""
            select 'invoice ' || id, format('Cycle %s begins at %s, and cycle %s before it runs to %s.',
                cycle, period_start, last_cycle, last_end)
            from (
                select id, cycle, period_start, period_end, created_at, md5(lines::text) as billed,
                    lag(cycle) over cycles as last_cycle,
                    lag(period_start) over cycles as last_start,
                    lag(period_end) over cycles as last_end,
                    lag(md5(lines::text)) over cycles as last_billed
                from invoices where cycle is not null
                window cycles as (partition by subscription_id order by cycle)) pairs
            where cycle <> last_cycle + 1
                or period_start < last_end and not (
                    last_start <= period_start and period_start <= created_at and created_at < last_end
                    and billed <> last_billed)"""),

    SUBSCRIPTION_TALLY("""
            select 'status ' || status, format('The tally has %s subscriptions, and there are %s.',
                coalesce(tallied, 0), coalesce(counted, 0))
            from (select status, sum(subscriptions) as tallied from tallies group by status) tally
            full join (select status, count(*) as counted from subscriptions group by status) rows using (status)
            where coalesce(tallied, 0) <> coalesce(counted, 0)""");

    private static final String MERCHANTS_ROWS = """
            with invoices as not materialized (select * from invoice where merchant_id = '%1$s'),
                payments as not materialized (select * from payment where merchant_id = '%1$s'),
                events as not materialized (select * from event where merchant_id = '%1$s'),
                counters as not materialized (select * from counter where merchant_id = '%1$s'),
                credit_balances as not materialized (select * from credit_balance where merchant_id = '%1$s'),
                subscriptions as not materialized (select * from subscription where merchant_id = '%1$s'),
                tallies as not materialized (select * from subscription_tally where merchant_id = '%1$s')
            """;

    private final String breaches;

    Invariant(String breaches) {
        this.breaches = breaches;
    }

    /** A query for a subject and a message. */
    String breaches(UUID merchantId) {
        return MERCHANTS_ROWS.formatted(merchantId) + breaches;
    }

    /** The counter's next number stands at the end, so that a missing last row is a gap too. */
    private static String gapless(String rows, String counter, String column, String beforeFirst) {
        return """
                select 'counter %2$s', format('After %%s comes %%s.', previous, n)
                from (
                    select n, lag(n, 1, %4$s::bigint) over (order by n) as previous
                    from (select %3$s as n from %1$s
                          union all select value + 1 from counters where name = '%2$s') numbers) pairs
                where n <> previous + 1""".formatted(rows, counter, column, beforeFirst);
    }
}
