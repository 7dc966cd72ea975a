package dev.rondo.store.audit;

import dev.rondo.store.audit.GatewayRecord.Movement;
import dev.rondo.wire.ApiException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.jooq.DSLContext;
import org.jooq.Record;
import org.jooq.impl.DSL;

/**
 * Compares a merchant's payments with its gateway's record, both ways. The payments that were paid in the snapshot
 * wait in a temporary table, so that neither memory nor a transaction is held while the gateway is read.
 */
final class Reconciliation {
    private final DSLContext sql;
    private final UUID merchantId;
    private final GatewayRecord gateway;
    private final Findings findings;

    Reconciliation(DSLContext sql, UUID merchantId, GatewayRecord gateway, Findings findings) {
        this.sql = sql;
        this.merchantId = merchantId;
        this.gateway = gateway;
        this.findings = findings;
    }

    /** Runs in the snapshot, which is before the gateway is read: whatever is paid here must be found there. */
    void noteWhatIsPaid() {
        sql.execute("""
                create temporary table paid as
                select payment.id, reference, amount, currency, false as confirmed
                from payment join invoice on invoice.merchant_id = {0} and invoice.id = invoice_id
                where payment.merchant_id = {0} and payment.status = 'paid' and payment_method_id is not null
                    and (kind = 'charge' or not exists (
                        select from payment returned
                        where returned.merchant_id = {0} and returned.invoice_id = payment.invoice_id
                          and returned.reference = payment.reference and returned.status = 'failed'))""", DSL.inline(merchantId));
    }

    /** Returns how many payments the gateway confirmed. */
    long compare() {
        sql.execute("create index on paid (id); create index on paid (reference); analyze paid");
        sql.execute("create temporary table unmatched (id uuid, reference text, moved text)");
        try {
            gateway.readMovements(page -> {
                compareOwn(page.stream().filter(it -> it.attemptId() != null).toList());
                compareOthers(page.stream().filter(it -> it.attemptId() == null).toList());
            });
            explainUnmatched();
            findings.addAll(sql, "missing_at_gateway", """
                    select 'payment ' || id, format('It is paid, and the gateway shows no %s for it.', reference)
                    from paid where not confirmed""");
        } catch (ApiException e) {
            findings.add("gateway_unread", "merchant " + merchantId, e.getMessage());
        }
        return sql.fetchSingle("select count(*) from paid where confirmed").get(0, Long.class);
    }

    private void compareOwn(List<Movement> movements) {
        Map<String, Record> confirmed = new HashMap<>();
        sql.fetch(
                        """
                        update paid set confirmed = true
                        from unnest({0}::uuid[], {1}::text[]) moved (id, reference)
                        where (paid.id, paid.reference) = (moved.id, moved.reference)
                        returning paid.reference, amount, currency""",
                        DSL.val(movements.stream().map(Movement::attemptId).toArray(UUID[]::new)),
                        DSL.val(movements.stream().map(Movement::reference).toArray(String[]::new)))
                .forEach(row -> confirmed.put(row.get(0, String.class), row));
        List<Movement> unmatched = new ArrayList<>();
        for (Movement movement : movements) {
            Record paid = confirmed.get(movement.reference());
            if (paid == null) {
                unmatched.add(movement);
                continue;
            }
            String currency = paid.get(2, String.class);
            long amount = gateway.movable(paid.get(1, Long.class), currency);
            if (amount != movement.amount() || !currency.equals(movement.currency())) {
                report("gateway_amount", movement, "the payment is of " + amount + " " + currency);
            }
        }
        sql.execute(
                "insert into unmatched select * from unnest({0}::uuid[], {1}::text[], {2}::text[])",
                DSL.val(unmatched.stream().map(Movement::attemptId).toArray(UUID[]::new)),
                DSL.val(unmatched.stream().map(Movement::reference).toArray(String[]::new)),
                DSL.val(unmatched.stream().map(Reconciliation::moved).toArray(String[]::new)));
    }

    /** An attempt is committed before it is sent, so by now it has a row: under way, or paid since the snapshot. */
    private void explainUnmatched() {
        String joined = """
                from unmatched left join (
                    select id, status, reference as recorded from payment where merchant_id = '%1$s'
                    union all
                    select id, status, null from attempt where merchant_id = '%1$s') ours using (id)
                """.formatted(merchantId);
        findings.addAll(sql, "missing_in_books", """
                select 'payment ' || id, moved || coalesce(', and the payment is ' || status, ', and there is no such payment') || '.'
                %s where status is null or status in ('declined', 'failed')""".formatted(joined));
        findings.addAll(sql, "moved_twice", """
                select 'payment ' || id, moved || ', and the payment is recorded as ' || coalesce(recorded, 'nothing') || '.'
                %s where status = 'paid' and recorded is distinct from reference""".formatted(joined));
    }

    private void compareOthers(List<Movement> refunds) {
        if (refunds.isEmpty()) {
            return;
        }
        Set<String> booked = new HashSet<>();
        sql.fetch(
                        "update paid set confirmed = true where reference = any({0}::text[]) returning reference, amount",
                        DSL.val(refunds.stream().map(Movement::reference).toArray(String[]::new)))
                .forEach(row -> booked.add(row.get(0) + " " + row.get(1)));
        Set<String> ours = sql.resultQuery(
                        "select reference from paid where reference = any({0}::text[])",
                        DSL.val(refunds.stream().map(Movement::refundOf).toArray(String[]::new)))
                .fetchSet(0, String.class);
        refunds.stream()
                .filter(refund -> ours.contains(refund.refundOf()))
                .filter(refund -> !booked.contains(refund.reference() + " " + refund.amount()))
                .forEach(refund -> findings.add(
                        "refunded_elsewhere",
                        "charge " + refund.refundOf(),
                        moved(refund) + ", and Rondo did not ask for it. The books lack some or all of it."));
    }

    private void report(String check, Movement movement, String ourSide) {
        findings.add(check, "payment " + movement.attemptId(), moved(movement) + ", and " + ourSide + ".");
    }

    private static String moved(Movement movement) {
        return "The gateway moved " + movement.amount() + " " + movement.currency() + " as " + movement.reference();
    }
}
