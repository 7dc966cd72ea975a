package dev.rondo.api.audit;

import static dev.rondo.db.schema.Tables.INVOICE;
import static dev.rondo.db.schema.Tables.PAYMENT;
import static dev.rondo.db.schema.Tables.SUBSCRIPTION;

import dev.rondo.db.DatabaseUrl;
import dev.rondo.gateways.Gateway;
import dev.rondo.platform.Stored;
import dev.rondo.v1.Audit;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.UUID;
import org.jooq.DSLContext;
import org.jooq.SQLDialect;
import org.jooq.exception.DataAccessException;
import org.jooq.impl.DSL;

/** Audits one merchant, on a connection of its own: the pool's are set up for short statements, and needed for them. */
final class Auditor {
    private Auditor() {}

    static Audit audit(DatabaseUrl database, UUID merchantId, Gateway gateway) {
        Audit.Builder audit = Audit.newBuilder().setMerchantId(merchantId.toString());
        var findings = new Findings(audit);
        try (Connection connection = database.connect()) {
            DSLContext sql = DSL.using(connection, SQLDialect.POSTGRES);
            var reconciliation = new Reconciliation(sql, merchantId, gateway, findings);
            connection.setTransactionIsolation(Connection.TRANSACTION_REPEATABLE_READ);
            connection.setAutoCommit(false);
            for (Invariant invariant : Invariant.values()) {
                findings.addAll(sql, Stored.word(invariant), invariant.breaches(merchantId));
            }
            audit.setInvoiceCount(sql.fetchCount(INVOICE, INVOICE.MERCHANT_ID.eq(merchantId)))
                    .setUnsettledPaymentCount(sql.fetchCount(
                            PAYMENT, PAYMENT.MERCHANT_ID.eq(merchantId).and(AuditService.UNSETTLED)))
                    .setSetAsideSubscriptionCount(sql.fetchCount(
                            SUBSCRIPTION,
                            SUBSCRIPTION.MERCHANT_ID.eq(merchantId).and(AuditService.SET_ASIDE)));
            reconciliation.noteWhatIsPaid();
            connection.commit();
            connection.setAutoCommit(true);
            return audit.setConfirmedPaymentCount(reconciliation.compare()).build();
        } catch (SQLException e) {
            throw new DataAccessException("The audit lost its connection", e);
        }
    }
}
