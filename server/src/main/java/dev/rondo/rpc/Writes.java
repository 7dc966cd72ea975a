package dev.rondo.rpc;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.value;
import static dev.rondo.db.schema.Tables.IDEMPOTENCY_RECORD;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import dev.rondo.db.Database;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.IdempotencyRecord;
import dev.rondo.db.schema.tables.records.IdempotencyRecordRecord;
import dev.rondo.storage.Encryption;
import dev.rondo.wire.ApiException;
import io.grpc.Status;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jooq.Condition;
import org.jooq.impl.DSL;

/**
 * Runs a call's write at most once for each idempotency key. The key's record commits with the effect, so a refused
 * call leaves none, and a call that was cut off after its commit is finished by its retry instead of repeated.
 */
public final class Writes {
    public static final Duration KEY_LIFETIME = Duration.ofHours(24);

    private static final IdempotencyRecord RECORD = IDEMPOTENCY_RECORD;
    private static final Condition THIS_KEY = is(RECORD.MERCHANT_ID).and(is(RECORD.KEY));

    /** Waits for a transaction that holds the same key, and takes over a key that has expired. */
    private static final Prepared CLAIM = Prepared.of(SQL.insertInto(
                    RECORD, RECORD.MERCHANT_ID, RECORD.KEY, RECORD.FINGERPRINT, RECORD.CREATED_AT)
            .values(value(RECORD.MERCHANT_ID), value(RECORD.KEY), value(RECORD.FINGERPRINT), value(RECORD.CREATED_AT))
            .onConflict(RECORD.MERCHANT_ID, RECORD.KEY)
            .doUpdate()
            .set(RECORD.FINGERPRINT, DSL.excluded(RECORD.FINGERPRINT))
            .set(RECORD.CREATED_AT, DSL.excluded(RECORD.CREATED_AT))
            .set(RECORD.REPLY, DSL.excluded(RECORD.REPLY))
            .where(RECORD.CREATED_AT.lt(value(RECORD.CREATED_AT)))
            .returning(RECORD.KEY));

    private static final Prepared FIND = Prepared.of(SQL.selectFrom(RECORD).where(THIS_KEY));
    private static final Prepared BEGUN = Prepared.of(
            SQL.update(RECORD).set(RECORD.SUBJECT_ID, value(RECORD.SUBJECT_ID)).where(THIS_KEY));

    /** The first reply to be stored is the one that everybody gets. */
    private static final Prepared FINISH = Prepared.of(SQL.update(RECORD)
            .set(RECORD.REPLY, DSL.coalesce(RECORD.REPLY, value(RECORD.REPLY)))
            .where(THIS_KEY)
            .returning(RECORD.REPLY));

    /** What a call's transaction comes to. */
    public sealed interface Progress<R> {}

    /** The call is complete once the transaction commits. */
    public record Done<R>(R reply) implements Progress<R> {}

    /** After the commit, {@code finish} goes on with the work on {@code subject}. */
    public record Begun<R>(UUID subject, Supplier<R> finish) implements Progress<R> {}

    private final Database database;
    private final Encryption encryption;
    private final InstantSource realTime;

    public Writes(Database database, Encryption encryption, InstantSource realTime) {
        this.database = database;
        this.encryption = encryption;
        this.realTime = realTime;
    }

    /** A write that is one transaction. */
    public <R extends Message> R commit(Caller caller, Function<Transaction, R> work) {
        return commit(caller, transaction -> new Done<>(work.apply(transaction)), subject -> {
            throw new IllegalStateException("A write of one transaction was stored without its reply");
        });
    }

    /**
     * A write that may go on after its transaction.
     *
     * @param resume makes the reply for a retry that finds the work on a subject begun
     */
    public <R extends Message> R commit(
            Caller caller, Function<Transaction, Progress<R>> begin, Function<UUID, R> resume) {
        Caller.Repeatable call = caller.repeatable();
        Progress<R> progress = database.transaction(transaction ->
                call == null ? begin.apply(transaction) : once(transaction, caller, call, begin, resume));
        if (progress instanceof Done<R> done) {
            return done.reply();
        }
        R reply = ((Begun<R>) progress).finish().get();
        if (call == null) {
            return reply;
        }
        byte[] sealed = encryption.seal(reply.toByteArray());
        List<byte[]> stored = database.autoCommit(transaction ->
                transaction.fetch(FINISH, row -> row.getBytes(1), sealed, caller.idempotencyOwner(), call.key()));
        return stored.isEmpty() || Arrays.equals(stored.get(0), sealed) ? reply : parse(call, stored.get(0));
    }

    /** The stored reply to a repeated write of one transaction, for work that has an effect even before that. */
    public <R extends Message> Optional<R> replay(Caller caller) {
        Caller.Repeatable call = caller.repeatable();
        if (call == null) {
            return Optional.empty();
        }
        Instant expired = realTime.instant().minus(KEY_LIFETIME);
        return database
                .autoCommit(transaction -> transaction.fetch(FIND, RECORD, caller.idempotencyOwner(), call.key()))
                .stream()
                .filter(first -> !first.getCreatedAt().isBefore(expired))
                .findFirst()
                .map(first -> {
                    checkRepeats(caller, call, first);
                    return parse(call, first.getReply());
                });
    }

    public static ApiException stillInProgress() {
        return new ApiException(
                Status.Code.ABORTED,
                "request_in_progress",
                "The first request with this idempotency key is still running. Try again shortly.");
    }

    private <R extends Message> Progress<R> once(
            Transaction transaction,
            Caller caller,
            Caller.Repeatable call,
            Function<Transaction, Progress<R>> begin,
            Function<UUID, R> resume) {
        UUID owner = caller.idempotencyOwner();
        Instant now = realTime.instant();
        byte[] fingerprint = call.fingerprint().toByteArray();
        if (transaction
                .fetch(CLAIM, row -> true, owner, call.key(), fingerprint, now, now.minus(KEY_LIFETIME))
                .isEmpty()) {
            IdempotencyRecordRecord first =
                    transaction.fetch(FIND, RECORD, owner, call.key()).get(0);
            checkRepeats(caller, call, first);
            return first.getReply() == null
                    ? new Begun<>(first.getSubjectId(), () -> resume.apply(first.getSubjectId()))
                    : new Done<>(parse(call, first.getReply()));
        }
        Progress<R> progress = begin.apply(transaction);
        if (progress instanceof Done<R> done) {
            transaction.write(FINISH, encryption.seal(done.reply().toByteArray()), owner, call.key());
        } else {
            transaction.write(BEGUN, ((Begun<R>) progress).subject(), owner, call.key());
        }
        return progress;
    }

    private static void checkRepeats(Caller caller, Caller.Repeatable call, IdempotencyRecordRecord first) {
        if (!Arrays.equals(first.getFingerprint(), call.fingerprint().toByteArray())) {
            throw new ApiException(
                    Status.Code.ABORTED,
                    "idempotency_key_conflict",
                    "This idempotency key was used for a different request. Use a new key for each new request.");
        }
        caller.markReplayed();
    }

    /** The fingerprint has shown it to be this RPC's reply. */
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
    private <R extends Message> R parse(Caller.Repeatable call, byte[] sealed) {
        try {
            return (R) call.replyType().getParserForType().parseFrom(encryption.open(sealed));
        } catch (InvalidProtocolBufferException e) {
            throw new IllegalStateException("A stored reply can't be read", e);
        }
    }
}
