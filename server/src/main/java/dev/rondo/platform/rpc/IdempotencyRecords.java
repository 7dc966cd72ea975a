package dev.rondo.platform.rpc;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.schema.Tables.IDEMPOTENCY_RECORD;
import static java.util.Objects.requireNonNull;

import dev.rondo.db.Bulk;
import dev.rondo.db.Database;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.IdempotencyRecordRecord;
import dev.rondo.platform.threads.GroupCommit;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The rows that remember, for a day, what became of each idempotency key. Every {@link Caller} passed in must have one.
 */
final class IdempotencyRecords {
    static final Duration LIFETIME = Duration.ofHours(24);

    private static final Bulk<IdempotencyRecordRecord> INSERT = Bulk.insertInto(IDEMPOTENCY_RECORD);

    /** Waits for a transaction that holds the same key, and takes over a key that has expired. */
    private static final Bulk<IdempotencyRecordRecord> CLAIM =
            INSERT.onKeyConflict("""
        fingerprint = excluded.fingerprint, created_at = excluded.created_at, subject_id = null, reply = null
        where idempotency_record.created_at < excluded.created_at - interval '%d seconds'""".formatted(LIFETIME.toSeconds()));

    private static final Bulk<IdempotencyRecordRecord> SAVE =
            INSERT.orSet(IDEMPOTENCY_RECORD.SUBJECT_ID, IDEMPOTENCY_RECORD.REPLY);

    /** The first reply to be stored is the one that everybody gets. */
    private static final Bulk<IdempotencyRecordRecord> FINISH =
            INSERT.onKeyConflict("reply = coalesce(idempotency_record.reply, excluded.reply)");

    private static final Prepared FIND = Prepared.of(
            SQL.selectFrom(IDEMPOTENCY_RECORD).where(is(IDEMPOTENCY_RECORD.MERCHANT_ID), is(IDEMPOTENCY_RECORD.KEY)));

    private final InstantSource realTime;
    private final GroupCommit<IdempotencyRecordRecord, byte[]> replies;

    IdempotencyRecords(Database database, InstantSource realTime) {
        this.realTime = realTime;
        this.replies = new GroupCommit<>(rows -> database.autoCommit(transaction -> finishAll(transaction, rows)));
    }

    IdempotencyRecordRecord row(Caller caller, @Nullable UUID subject, byte @Nullable [] reply) {
        Caller.Repeatable call = requireNonNull(caller.repeatable());
        return new IdempotencyRecordRecord(
                caller.idempotencyOwner(),
                call.key(),
                call.fingerprint().toByteArray(),
                subject,
                reply,
                realTime.instant());
    }

    /**
     * Inserts a row for each caller's key, and returns the keys that no earlier call had used. The keys must be
     * distinct.
     */
    Set<String> claim(Transaction transaction, List<Caller> callers) {
        List<IdempotencyRecordRecord> rows = inLockOrder(
                callers.stream().map(caller -> row(caller, null, null)).toList());
        return CLAIM.returning(transaction, rows).stream()
                .map(IdempotencyRecordRecord::getKey)
                .collect(Collectors.toSet());
    }

    void save(Transaction transaction, List<IdempotencyRecordRecord> rows) {
        transaction.writeAll(SAVE, rows);
    }

    /** Stores the reply unless the key already has one, and returns whichever is stored. */
    byte[] finish(Caller caller, byte[] reply) {
        return replies.run(caller.idempotencyOwner(), row(caller, null, reply));
    }

    Optional<IdempotencyRecordRecord> find(Transaction transaction, Caller caller) {
        return transaction
                .fetch(
                        FIND,
                        IDEMPOTENCY_RECORD,
                        caller.idempotencyOwner(),
                        requireNonNull(caller.repeatable()).key())
                .stream()
                .findFirst();
    }

    boolean expired(IdempotencyRecordRecord row) {
        return row.getCreatedAt().isBefore(realTime.instant().minus(LIFETIME));
    }

    private static List<byte[]> finishAll(Transaction transaction, List<IdempotencyRecordRecord> rows) {
        Map<String, byte[]> standing = FINISH.returning(transaction, inLockOrder(rows)).stream()
                .collect(Collectors.toMap(IdempotencyRecordRecord::getKey, IdempotencyRecordRecord::getReply));
        return rows.stream()
                .map(row -> requireNonNull(standing.get(row.getKey())))
                .toList();
    }

    /**
     * One row for each key, sorted by key, so that concurrent statements lock rows in the same order and can't
     * deadlock.
     */
    private static List<IdempotencyRecordRecord> inLockOrder(List<IdempotencyRecordRecord> rows) {
        Map<String, IdempotencyRecordRecord> byKey = new TreeMap<>();
        rows.forEach(row -> byKey.putIfAbsent(row.getKey(), row));
        return List.copyOf(byKey.values());
    }
}
