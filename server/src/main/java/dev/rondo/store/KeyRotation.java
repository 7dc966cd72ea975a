package dev.rondo.store;

import static dev.rondo.db.schema.Tables.ENCRYPTION_CHECK;
import static dev.rondo.db.schema.Tables.GATEWAY_FEED;
import static dev.rondo.db.schema.Tables.IDEMPOTENCY_RECORD;
import static dev.rondo.db.schema.Tables.MERCHANT;
import static dev.rondo.db.schema.Tables.WEBHOOK_ENDPOINT;
import static java.util.Objects.requireNonNull;

import dev.rondo.db.SetupException;
import dev.rondo.platform.encryption.Encryption;
import java.sql.Connection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jooq.Condition;
import org.jooq.DSLContext;
import org.jooq.Field;
import org.jooq.Query;
import org.jooq.Record;
import org.jooq.Result;
import org.jooq.SQLDialect;
import org.jooq.Table;
import org.jooq.TableField;
import org.jooq.impl.DSL;

/**
 * Changes a database's encryption key while nodes run on it.
 *
 * <p>One write of the {@linkplain Encryption key ring} makes the change. Before it, the old key opens everything; after
 * it, the new key does. Sealing each value anew only takes the old key's use away, so it can stop and be repeated.
 *
 * <p>Each node shows the fingerprints of its keys as the name of its health check's session, which ends with the node.
 * That keeps a rotation from stopping a node that lacks the new key. No secret's safety depends on it.
 */
public final class KeyRotation {
    /** Every column that holds what {@link Encryption} has sealed, apart from the key ring. */
    public static final List<TableField<?, byte[]>> SEALED_COLUMNS = List.of(
            MERCHANT.GATEWAY_SECRET,
            GATEWAY_FEED.WEBHOOK_SECRET,
            WEBHOOK_ENDPOINT.SECRET,
            WEBHOOK_ENDPOINT.PREVIOUS_SECRET,
            IDEMPOTENCY_RECORD.REPLY);

    /** The table's number tells apart installations in several schemas of one database. */
    private static final String SESSION_NAME = "'rondo ' || 'encryption_check'::regclass::oid || ' keys '";

    /** Nodes look at their keys every second. */
    private static final Duration NODES_NOTICE = Duration.ofSeconds(3);

    private static final Duration PAUSE = Duration.ofMillis(100);
    private static final int MAX_PASSES = 30;
    private static final int BATCH = 200;

    /**
     * What a rotation did.
     *
     * @param resealed values that were under an earlier key
     * @param unreadable values that no key opens, which are left as they are
     */
    public record Outcome(long resealed, long unreadable) {}

    private final Connection connection;
    private final DSLContext sql;

    private long resealed;
    private long unreadable;

    /** Keeps other rotations out until the connection is closed. */
    public KeyRotation(Connection connection) {
        this.connection = connection;
        this.sql = DSL.using(connection, SQLDialect.POSTGRES);
        if (!sql.fetchSingle("select pg_try_advisory_lock(hashtext('rondo key rotation'))")
                .get(0, Boolean.class)) {
            throw new SetupException("Another rotation of the encryption key is running. Wait for it to end.");
        }
    }

    /**
     * A node's part, on a session that lasts: takes up the database's current key, and shows which keys it has. Returns
     * false if it lacks the current one.
     */
    public static boolean follow(Connection session, Encryption encryption) {
        if (!EncryptionCheck.unlock(session, encryption)) {
            return false;
        }
        // PostgreSQL keeps 63 characters of the name.
        String fingerprints = encryption.fingerprints().stream().limit(4).collect(Collectors.joining(" "));
        DSL.using(session, SQLDialect.POSTGRES)
                .fetch("select set_config('application_name', " + SESSION_NAME + " || ?, false)", fingerprints);
        return true;
    }

    /**
     * Makes {@code newKey} the database's key, unless it is already, and seals every value with it.
     *
     * @param encryption unlocked on this database, and able to find the new key
     */
    public Outcome run(Encryption encryption, byte[] newKey) {
        String fingerprint = Encryption.fingerprint(newKey);
        if (!Arrays.equals(encryption.currentKey(), newKey)) {
            long lacking = awaitNodes(keys -> keys.contains(fingerprint));
            if (lacking > 0) {
                throw new SetupException(
                        "The key is unchanged, because " + lacking
                                + (lacking == 1 ? " running node lacks" : " running nodes lack")
                                + " the new one. Restart each node with the same --new-encryption-key, or stop it, and run this again.");
            }
            sql.update(ENCRYPTION_CHECK)
                    .set(ENCRYPTION_CHECK.SEALED, encryption.ringFor(newKey))
                    .execute();
            EncryptionCheck.require(connection, encryption);
        }
        // A pass that finds nothing to do shows that no value was locked, or written with the old key, behind the last.
        for (int pass = 0; pass < MAX_PASSES; pass++) {
            if (awaitNodes(keys -> keys.startsWith(fingerprint)) > 0) {
                break;
            }
            unreadable = 0;
            long found = 0;
            for (TableField<?, byte[]> column : SEALED_COLUMNS) {
                found += reseal(column, encryption);
            }
            if (found == 0) {
                return new Outcome(resealed, unreadable);
            }
            LockSupport.parkNanos(PAUSE.toNanos());
        }
        throw new SetupException(
                "The new key is in use, but some values are locked or a node still writes with the old one. Run this again.");
    }

    /** Waits a little for every node's keys to meet a condition, and returns the number of nodes whose keys don't. */
    private long awaitNodes(Predicate<String> ready) {
        long began = System.nanoTime();
        while (true) {
            long behind = sql
                    .fetch("select split_part(application_name, ' keys ', 2) from pg_stat_activity"
                            + " where datname = current_database() and starts_with(application_name, " + SESSION_NAME
                            + ")")
                    .getValues(0, String.class)
                    .stream()
                    .filter(ready.negate())
                    .count();
            if (behind == 0 || System.nanoTime() - began > NODES_NOTICE.toNanos()) {
                return behind;
            }
            LockSupport.parkNanos(PAUSE.toNanos());
        }
    }

    /** Goes through one column in the order of its table's key, and returns how many values were under an earlier key. */
    private long reseal(TableField<?, byte[]> column, Encryption encryption) {
        Table<?> table = requireNonNull(column.getTable());
        Field<?>[] key = requireNonNull(table.getPrimaryKey()).getFieldsArray();
        long found = 0;
        Condition beyond = DSL.noCondition();
        while (true) {
            Result<Record> rows = sql.select(key)
                    .select(column)
                    .from(table)
                    .where(column.isNotNull(), beyond)
                    .orderBy(key)
                    .limit(BATCH)
                    .fetch();
            // A batch is one transaction, and a transaction writes for one merchant.
            for (Result<Record> ofMerchant : rows.intoGroups(key[0]).values()) {
                List<Query> updates = new ArrayList<>();
                for (Record row : ofMerchant) {
                    byte[] sealed = row.get(column);
                    // A row that a node is writing is left for the next pass, so neither waits for the other's lock.
                    sealAnew(sealed, encryption)
                            .ifPresent(fresh -> updates.add(sql.update(table)
                                    .set(column, fresh)
                                    .where(DSL.row(key)
                                            .in(DSL.select(key)
                                                    .from(table)
                                                    .where(DSL.row(key).eq(row.into(key)), column.eq(sealed))
                                                    .forNoKeyUpdate()
                                                    .skipLocked()))));
                }
                if (!updates.isEmpty()) {
                    found += updates.size();
                    resealed += IntStream.of(sql.batch(updates).execute()).sum();
                }
            }
            if (rows.size() < BATCH) {
                return found;
            }
            beyond = DSL.row(key).gt(rows.get(BATCH - 1).into(key));
        }
    }

    /** Empty if the value is under the current key already, or can't be read. */
    private Optional<byte[]> sealAnew(byte[] sealed, Encryption encryption) {
        if (encryption.isUnderCurrentKey(sealed)) {
            return Optional.empty();
        }
        try {
            return Optional.of(encryption.seal(encryption.open(sealed)));
        } catch (IllegalArgumentException e) {
            unreadable++;
            return Optional.empty();
        }
    }
}
