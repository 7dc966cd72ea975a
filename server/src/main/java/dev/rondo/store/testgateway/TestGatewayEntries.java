package dev.rondo.store.testgateway;

import static dev.rondo.db.schema.Tables.TEST_GATEWAY_ENTRY;

import dev.rondo.db.Bulk;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.TestGatewayEntryRecord;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;

/** Reads and writes the test gateway's record of charges and refunds. */
public final class TestGatewayEntries {
    private static final int PAGE = 2000;
    private static final Bulk<TestGatewayEntryRecord> INSERT = Bulk.insertInto(TEST_GATEWAY_ENTRY);

    private TestGatewayEntries() {}

    /** Inserts one merchant's entries, and returns for each the entry that is now stored under its key. */
    public static List<TestGatewayEntryRecord> record(Transaction transaction, List<TestGatewayEntryRecord> entries) {
        Set<UUID> added = new HashSet<>(INSERT.insertAbsent(transaction, entries, TEST_GATEWAY_ENTRY.KEY));
        return entries.stream()
                .map(entry -> added.contains(entry.getKey()) ? entry : afterClash(transaction, entry))
                .toList();
    }

    /** The next page of entries that moved money, in the order of their keys. */
    public static List<TestGatewayEntryRecord> paidAfter(Transaction transaction, UUID merchantId, UUID key) {
        return transaction
                .sql()
                .selectFrom(TEST_GATEWAY_ENTRY)
                .where(TEST_GATEWAY_ENTRY.MERCHANT_ID.eq(merchantId), TEST_GATEWAY_ENTRY.KEY.gt(key))
                .and(TEST_GATEWAY_ENTRY.DECLINE_CODE.isNull())
                .orderBy(TEST_GATEWAY_ENTRY.KEY)
                .limit(PAGE)
                .fetch();
    }

    /**
     * Handles an entry that a unique index refused. Either its key is already recorded, or its card allows only one
     * payment and has had it, in which case a decline is recorded instead.
     */
    private static TestGatewayEntryRecord afterClash(Transaction transaction, TestGatewayEntryRecord entry) {
        entry.setDeclineCode("insufficient_funds");
        INSERT.insertAbsent(transaction, List.of(entry), TEST_GATEWAY_ENTRY.KEY);
        return transaction
                .sql()
                .fetchSingle(
                        TEST_GATEWAY_ENTRY,
                        TEST_GATEWAY_ENTRY.MERCHANT_ID.eq(entry.getMerchantId()),
                        TEST_GATEWAY_ENTRY.KEY.eq(entry.getKey()));
    }
}
