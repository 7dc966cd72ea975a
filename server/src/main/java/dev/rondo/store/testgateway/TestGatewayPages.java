package dev.rondo.store.testgateway;

import static dev.rondo.db.schema.Tables.TEST_GATEWAY_DISPUTE;
import static dev.rondo.db.schema.Tables.TEST_GATEWAY_PAGE;

import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.TestGatewayDisputeRecord;
import dev.rondo.db.schema.tables.records.TestGatewayPageRecord;
import dev.rondo.store.Rows;
import java.util.Optional;
import java.util.UUID;

/** The test gateway's record of its pages for cards, and of disputes. */
public final class TestGatewayPages {
    private TestGatewayPages() {}

    /** Does nothing if a page has the id already. */
    public static void open(Transaction transaction, TestGatewayPageRecord page) {
        transaction
                .sql()
                .insertInto(TEST_GATEWAY_PAGE)
                .set(page)
                .onConflictDoNothing()
                .execute();
    }

    public static Optional<TestGatewayPageRecord> lock(Transaction transaction, UUID merchantId, UUID id) {
        return Rows.lock(transaction, TEST_GATEWAY_PAGE, merchantId, id);
    }

    /** Does nothing if the charge is disputed already. */
    public static void dispute(Transaction transaction, TestGatewayDisputeRecord dispute) {
        transaction
                .sql()
                .insertInto(TEST_GATEWAY_DISPUTE)
                .set(dispute)
                .onConflictDoNothing()
                .execute();
    }

    public static Optional<TestGatewayDisputeRecord> disputeOver(
            Transaction transaction, UUID merchantId, UUID charge) {
        return transaction
                .sql()
                .fetchOptional(
                        TEST_GATEWAY_DISPUTE,
                        TEST_GATEWAY_DISPUTE.MERCHANT_ID.eq(merchantId),
                        TEST_GATEWAY_DISPUTE.KEY.eq(charge));
    }
}
