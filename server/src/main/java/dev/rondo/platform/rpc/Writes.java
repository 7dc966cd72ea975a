package dev.rondo.platform.rpc;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.IdempotencyRecordRecord;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.wire.ApiException;
import io.grpc.Status;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Runs a call's write at most once for each idempotency key. The key's record commits with the effect, so a refused
 * call leaves none, and a call that was cut off after its commit is finished by its retry instead of repeated.
 */
public final class Writes {
    /** A request, and who makes it. */
    public record Call<Q>(Caller caller, Q request) {}

    /** The result of a call's transaction: either its reply, or work that goes on after the commit. */
    public sealed interface Progress<R> {}

    /** The call is complete once the transaction commits. */
    public record Done<R>(R reply) implements Progress<R> {}

    /** After the commit, {@code finish} goes on with the work on {@code subject}. */
    public record Begun<R>(UUID subject, Supplier<R> finish) implements Progress<R> {}

    private final Database database;
    private final Encryption encryption;
    private final IdempotencyRecords records;

    public Writes(Database database, Encryption encryption, InstantSource realTime) {
        this.database = database;
        this.encryption = encryption;
        this.records = new IdempotencyRecords(database, realTime);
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
        List<Call<Function<Transaction, Progress<R>>>> alone = List.of(new Call<>(caller, begin));
        return finish(
                caller,
                database.transaction(transaction -> begin(
                                transaction,
                                alone,
                                works -> List.of(works.get(0).apply(transaction)),
                                (same, subject) -> resume.apply(subject)))
                        .get(0));
    }

    /**
     * Begins several calls of one merchant in one transaction. Each must then be {@linkplain #finish finished}.
     *
     * @param work gets the requests that repeat no earlier call, if there are any
     */
    public <Q, R extends Message> List<Progress<R>> begin(
            Transaction transaction,
            List<Call<Q>> calls,
            Function<List<Q>, List<Progress<R>>> work,
            BiFunction<Caller, UUID, R> resume) {
        List<Caller> keyed = calls.stream()
                .map(Call::caller)
                .filter(caller -> caller.repeatable() != null)
                .toList();
        if (keyed.stream().map(caller -> repeatable(caller).key()).distinct().count() < keyed.size()) {
            throw stillInProgress();
        }
        Set<String> claimed = records.claim(transaction, keyed);
        Map<Caller, Progress<R>> progress = new HashMap<>();
        for (Caller caller : keyed) {
            if (!claimed.contains(repeatable(caller).key())) {
                progress.put(
                        caller, repeat(caller, records.find(transaction, caller).orElseThrow(), resume));
            }
        }
        List<Call<Q>> fresh = calls.stream()
                .filter(call -> !progress.containsKey(call.caller()))
                .toList();
        List<Progress<R>> made = fresh.isEmpty()
                ? List.of()
                : work.apply(fresh.stream().map(Call::request).toList());
        List<IdempotencyRecordRecord> rows = new ArrayList<>();
        for (int i = 0; i < fresh.size(); i++) {
            Caller caller = fresh.get(i).caller();
            progress.put(caller, made.get(i));
            if (caller.repeatable() != null) {
                rows.add(row(caller, made.get(i)));
            }
        }
        records.save(transaction, rows);
        return calls.stream()
                .map(call -> requireNonNull(progress.get(call.caller())))
                .toList();
    }

    /** Does what is left of a call after its transaction, and stores the reply. */
    public <R extends Message> R finish(Caller caller, Progress<R> progress) {
        if (progress instanceof Done<R> done) {
            return done.reply();
        }
        R reply = ((Begun<R>) progress).finish().get();
        if (caller.repeatable() == null) {
            return reply;
        }
        byte[] sealed = encryption.seal(reply.toByteArray());
        byte[] standing = records.finish(caller, sealed);
        return Arrays.equals(standing, sealed) ? reply : parse(caller, standing);
    }

    /**
     * The stored reply, if this call repeats one that has finished. It is for a method that has an effect before its
     * transaction, such as a call to the gateway, which a repeat must skip.
     */
    public <R extends Message> Optional<R> replay(Caller caller) {
        return caller.repeatable() == null
                ? Optional.empty()
                : database.autoCommit(transaction -> records.find(transaction, caller))
                        .filter(first -> !records.expired(first) && first.getReply() != null)
                        .map(first -> {
                            checkRepeats(caller, first);
                            return parse(caller, first.getReply());
                        });
    }

    public static ApiException stillInProgress() {
        return new ApiException(
                Status.Code.ABORTED,
                "request_in_progress",
                "The first request with this idempotency key is still running. Try again shortly.");
    }

    private <R extends Message> Progress<R> repeat(
            Caller caller, IdempotencyRecordRecord first, BiFunction<Caller, UUID, R> resume) {
        checkRepeats(caller, first);
        return first.getReply() == null
                ? new Begun<>(first.getSubjectId(), () -> resume.apply(caller, first.getSubjectId()))
                : new Done<>(parse(caller, first.getReply()));
    }

    private <R extends Message> IdempotencyRecordRecord row(Caller caller, Progress<R> progress) {
        return progress instanceof Done<R> done
                ? records.row(caller, null, encryption.seal(done.reply().toByteArray()))
                : records.row(caller, ((Begun<R>) progress).subject(), null);
    }

    private static Caller.Repeatable repeatable(Caller caller) {
        return requireNonNull(caller.repeatable());
    }

    private static void checkRepeats(Caller caller, IdempotencyRecordRecord first) {
        if (!Arrays.equals(
                first.getFingerprint(), repeatable(caller).fingerprint().toByteArray())) {
            throw new ApiException(
                    Status.Code.ABORTED,
                    "idempotency_key_conflict",
                    "This idempotency key was used for a different request. Use a new key for each new request.");
        }
        caller.markReplayed();
    }

    /** The cast is safe, because a matching fingerprint shows that the reply was stored by this same RPC. */
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
    private <R extends Message> R parse(Caller caller, byte[] sealed) {
        try {
            return (R) repeatable(caller).replyType().getParserForType().parseFrom(encryption.open(sealed));
        } catch (InvalidProtocolBufferException e) {
            throw new IllegalStateException("A stored reply can't be read", e);
        }
    }
}
