package dev.rondo.api.audit;

import static dev.rondo.db.schema.Tables.PAYMENT;

import dev.rondo.db.schema.tables.records.PaymentRecord;
import dev.rondo.gateways.Gateway;
import dev.rondo.gateways.Gateway.Movement;
import dev.rondo.wire.ApiException;
import java.util.HashMap;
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
    private final Gateway gateway;
    private final Findings findings;

    Reconciliation(DSLContext sql, UUID merchantId, Gateway gateway, Findings findings) {
        this.sql = sql;
        this.merchantId = merchantId;
        this.gateway = gateway;
        this.findings = findings;
    }

    /** Runs in the snapshot, which is before the gateway is read: whatever is paid here must be found there. */
    void noteWhatIsPaid() {
        sql.execute("""
                create temporary table paid as
                select payment.id, gateway_reference as reference, amount, currency, false as confirmed
                from payment join invoice on (invoice.merchant_id, invoice.id) = (payment.merchant_id, invoice_id)
                where payment.merchant_id = {0} and payment.status = 'paid' and payment_method_id is not null""", DSL.inline(merchantId));
    }

    /** Returns how many payments the gateway confirmed. */
    long compare() {
        sql.execute("create index on paid (id); create index on paid (reference); analyze paid");
        try {
            gateway.readMovements(page -> {
                compareOwn(page.stream().filter(it -> it.attemptId() != null).toList());
                compareOthers(page.stream().filter(it -> it.attemptId() == null).toList());
            });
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
        for (Movement movement : movements) {
            Record paid = confirmed.get(movement.reference());
            if (paid == null) {
                explain(movement);
                continue;
            }
            String currency = paid.get(2, String.class);
            long amount = gateway.movable(paid.get(1, Long.class), currency);
            if (amount != movement.amount() || !currency.equals(movement.currency())) {
                report("gateway_amount", movement, "the payment is of " + amount + " " + currency);
            }
        }
    }

    /** An attempt is committed before it is sent, so by now it has a row: under way, or paid since the snapshot. */
    private void explain(Movement movement) {
        PaymentRecord row =
                sql.fetchOne(PAYMENT, PAYMENT.MERCHANT_ID.eq(merchantId), PAYMENT.ID.eq(movement.attemptId()));
        if (row == null) {
            report("missing_in_books", movement, "there is no such payment");
        } else if (Set.of("declined", "failed").contains(row.getStatus())) {
            report("missing_in_books", movement, "the payment is " + row.getStatus());
        } else if (row.getStatus().equals("paid") && !movement.reference().equals(row.getGatewayReference())) {
            report("moved_twice", movement, "the payment is recorded as " + row.getGatewayReference());
        }
    }

    private void compareOthers(List<Movement> refunds) {
        if (refunds.isEmpty()) {
            return;
        }
        Set<String> ours = sql.resultQuery(
                        "select reference from paid where reference = any({0}::text[])",
                        DSL.val(refunds.stream().map(Movement::refundOf).toArray(String[]::new)))
                .fetchSet(0, String.class);
        refunds.stream()
                .filter(refund -> ours.contains(refund.refundOf()))
                .forEach(refund -> findings.add(
                        "refunded_elsewhere",
                        "charge " + refund.refundOf(),
                        moved(refund) + ", and Rondo did not ask for it."));
    }

    private void report(String check, Movement movement, String ourSide) {
        findings.add(check, "payment " + movement.attemptId(), moved(movement) + ", and " + ourSide + ".");
    }

    private static String moved(Movement movement) {
        return "The gateway moved " + movement.amount() + " " + movement.currency() + " as " + movement.reference();
    }
}
