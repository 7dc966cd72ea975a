package dev.rondo.gateways.test;

import dev.rondo.db.Database;
import dev.rondo.db.schema.tables.records.TestGatewayEntryRecord;
import dev.rondo.store.testgateway.TestGatewayEntries;
import java.util.ArrayList;
import java.util.List;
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

    private record Call(TestGatewayEntryRecord entry, CompletableFuture<TestGatewayEntryRecord> recorded) {}

    private final Database database;
    private final BlockingQueue<Call> calls = new LinkedBlockingQueue<>();
    private final ExecutorService writer = Executors.newSingleThreadExecutor(task -> new Thread(task, "test-gateway"));

    TestGatewayJournal(Database database) {
        this.database = database;
    }

    /**
     * Records the entry, unless its key is already recorded. Either way, gives the entry that is stored under the key.
     */
    CompletableFuture<TestGatewayEntryRecord> record(TestGatewayEntryRecord entry) {
        var call = new Call(entry, new CompletableFuture<>());
        calls.add(call);
        writer.execute(this::writeWaiting);
        return call.recorded();
    }

    /** The next page of entries that moved money, in the order of their keys. */
    List<TestGatewayEntryRecord> paidAfter(UUID merchantId, UUID key) {
        return database.autoCommit(transaction -> TestGatewayEntries.paidAfter(transaction, merchantId, key));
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
            List<TestGatewayEntryRecord> standing =
                    database.autoCommit(transaction -> TestGatewayEntries.record(transaction, entries));
            for (int i = 0; i < batch.size(); i++) {
                batch.get(i).recorded().complete(standing.get(i));
            }
        } catch (RuntimeException e) {
            batch.forEach(call -> call.recorded().completeExceptionally(e));
        }
    }
}
