package dev.rondo.gateways;

import static dev.rondo.db.schema.Tables.TEST_GATEWAY_ENTRY;

import dev.rondo.db.Bulk;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.TestGatewayEntryRecord;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Collectors;

/**
 * The test gateway's durable record, written in transactions of its own. Calls that arrive while one commit is under
 * way share the next.
 */
final class TestGatewayJournal implements AutoCloseable {
    private static final int PAGE = 2000;
    private static final Bulk<TestGatewayEntryRecord> INSERT = Bulk.insertInto(TEST_GATEWAY_ENTRY);

    private record Call(TestGatewayEntryRecord entry, CompletableFuture<TestGatewayEntryRecord> recorded) {}

    private final Database database;
    private final BlockingQueue<Call> calls = new LinkedBlockingQueue<>();
    private final ExecutorService writer = Executors.newSingleThreadExecutor(task -> new Thread(task, "test-gateway"));

    TestGatewayJournal(Database database) {
        this.database = database;
    }

    /** Records the entry, unless its key has been seen. Either way, gives the entry that stands. */
    CompletableFuture<TestGatewayEntryRecord> record(TestGatewayEntryRecord entry) {
        var call = new Call(entry, new CompletableFuture<>());
        calls.add(call);
        writer.execute(this::writeWaiting);
        return call.recorded();
    }

    /** The next page of entries that moved money, in the order of their keys. */
    List<TestGatewayEntryRecord> paidAfter(UUID merchantId, UUID key) {
        return database.autoCommit(transaction -> transaction
                .sql()
                .selectFrom(TEST_GATEWAY_ENTRY)
                .where(TEST_GATEWAY_ENTRY.MERCHANT_ID.eq(merchantId), TEST_GATEWAY_ENTRY.KEY.gt(key))
                .and(TEST_GATEWAY_ENTRY.DECLINE_CODE.isNull())
                .orderBy(TEST_GATEWAY_ENTRY.KEY)
                .limit(PAGE)
                .fetch());
    }

    @Override
    public void close() {
        writer.shutdown();
    }

    private void writeWaiting() {
        List<Call> waiting = new ArrayList<>();
        calls.drainTo(waiting);
        waiting.stream()
                .collect(Collectors.groupingBy(call -> call.entry().getMerchantId()))
                .values()
                .forEach(this::write);
    }

    private void write(List<Call> batch) {
        try {
            List<TestGatewayEntryRecord> entries =
                    batch.stream().map(Call::entry).toList();
            List<TestGatewayEntryRecord> standing = database.autoCommit(transaction -> {
                Set<UUID> added = new HashSet<>(INSERT.insertAbsent(transaction, entries, TEST_GATEWAY_ENTRY.KEY));
                return entries.stream()
                        .map(entry -> added.contains(entry.getKey()) ? entry : afterClash(transaction, entry))
                        .toList();
            });
            for (int i = 0; i < batch.size(); i++) {
                batch.get(i).recorded().complete(standing.get(i));
            }
        } catch (RuntimeException e) {
            batch.forEach(call -> call.recorded().completeExceptionally(e));
        }
    }

    /** Either the key is known, or the card has had the one payment that it allows. */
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
