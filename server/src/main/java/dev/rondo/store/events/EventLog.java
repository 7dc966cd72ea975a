package dev.rondo.store.events;

import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.platform.NewIds;
import dev.rondo.v1.Event;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** Appends events in the transaction of the change that they tell of. */
public final class EventLog {
    /** Numbers and inserts in one statement, so that the counter is locked only from here to the commit. */
    private static final Prepared APPEND = new Prepared("""
            with taken as (
                update counter set value = value + ? where merchant_id = ? and name = 'events'
                returning merchant_id, value)
            insert into event (merchant_id, sequence, id, topic_id, customer_id, created_at, type, data)
            select merchant_id, value - ? + position, id, topic_id, customer_id, created_at, type, data
            from taken, unnest(?::uuid[], ?::uuid[], ?::uuid[], ?::timestamptz[], ?::text[], ?::bytea[])
                with ordinality as e (id, topic_id, customer_id, created_at, type, data, position)
            """);

    /**
     * An event that has no sequence yet.
     *
     * @param topicId its subscription, or else its customer
     */
    public record Entry(String type, Instant at, UUID topicId, UUID customerId, Event.Data data) {}

    private final List<Consumer<UUID>> watchers = new CopyOnWriteArrayList<>();

    /** Tells {@code watcher} of each merchant for which this node has committed events. It must not block. */
    public void onAppend(Consumer<UUID> watcher) {
        watchers.add(watcher);
    }

    /** Locks the merchant's counter of events until the commit, so it should be the transaction's last write. */
    public void append(Transaction transaction, UUID merchantId, List<Entry> entries) {
        if (entries.isEmpty()) {
            return;
        }
        transaction.write(
                APPEND,
                entries.size(),
                merchantId,
                entries.size(),
                entries.stream().map(entry -> NewIds.next()).toList(),
                entries.stream().map(Entry::topicId).toList(),
                entries.stream().map(Entry::customerId).toList(),
                entries.stream().map(Entry::at).toList(),
                entries.stream().map(Entry::type).toList(),
                entries.stream().map(entry -> entry.data().toByteArray()).toArray(byte[][]::new));
        transaction.afterCommit(() -> watchers.forEach(watcher -> watcher.accept(merchantId)));
    }
}
