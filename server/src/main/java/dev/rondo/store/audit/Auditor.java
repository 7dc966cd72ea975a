package dev.rondo.store.audit;

import static dev.rondo.db.schema.Tables.ATTEMPT;
import static dev.rondo.db.schema.Tables.DUE_WORK;
import static dev.rondo.db.schema.Tables.INVOICE;

import dev.rondo.db.DatabaseUrl;
import dev.rondo.platform.EnumWords;
import dev.rondo.store.attention.Attention;
import dev.rondo.store.subscriptions.Recount;
import dev.rondo.v1.Audit;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.UUID;
import org.jooq.DSLContext;
import org.jooq.SQLDialect;
import org.jooq.exception.DataAccessException;
import org.jooq.impl.DSL;

/** Audits one merchant, on a connection of its own: the pool's are set up for short statements, and needed for them. */
public final class Auditor {
    private Auditor() {}

    public static Audit audit(DatabaseUrl database, UUID merchantId, GatewayRecord gateway) {
        Audit.Builder audit = Audit.newBuilder().setMerchantId(merchantId.toString());
        var findings = new Findings(audit);
        try (Connection connection = database.connect()) {
            DSLContext sql = DSL.using(connection, SQLDialect.POSTGRES);
            var reconciliation = new Reconciliation(sql, merchantId, gateway, findings);
            connection.setTransactionIsolation(Connection.TRANSACTION_REPEATABLE_READ);
            connection.setAutoCommit(false);
            sql.execute(Invariant.prepare(merchantId));
            for (Invariant invariant : Invariant.values()) {
                findings.addAll(sql, EnumWords.word(invariant), invariant.breaches(merchantId));
            }
            checkRevenue(sql, merchantId, findings);
            audit.setInvoiceCount(sql.fetchCount(INVOICE, INVOICE.MERCHANT_ID.eq(merchantId)))
                    .setUnsettledPaymentCount(sql.fetchCount(
                            ATTEMPT, ATTEMPT.MERCHANT_ID.eq(merchantId).and(ATTEMPT.STATUS.eq("unknown"))))
                    .setSetAsideSubscriptionCount(sql.fetchCount(
                            DUE_WORK, DUE_WORK.MERCHANT_ID.eq(merchantId).and(DUE_WORK.RETRY_AT.isNotNull())));
            audit.setFailedChargeCount(Attention.count(sql, merchantId, Attention.Kind.CHARGE_FAILED))
                    .setFailedRefundCount(Attention.count(sql, merchantId, Attention.Kind.REFUND_FAILED));
            reconciliation.noteWhatIsPaid();
            connection.commit();
            connection.setAutoCommit(true);
            return audit.setConfirmedPaymentCount(reconciliation.compare()).build();
        } catch (SQLException e) {
            throw new DataAccessException("The audit lost its connection", e);
        }
    }

    /** Only the rules can say what a subscription brings in, so this check is not a query. */
    private static void checkRevenue(DSLContext sql, UUID merchantId, Findings findings) {
        String check = "revenue_tally";
        try {
            for (var lack : Recount.differences(sql, merchantId)) {
                findings.add(
                        check,
                        "status " + lack.getStatus(),
                        "In %s, the tally is off by %d of MRR, and by %d subscriptions that count."
                                .formatted(lack.getCurrency(), -lack.getMrr(), -lack.getCounted()));
            }
        } catch (IllegalStateException | IllegalArgumentException unreadable) {
            findings.add(check, "merchant " + merchantId, "A subscription can't be read: " + unreadable.getMessage());
        }
    }
}
