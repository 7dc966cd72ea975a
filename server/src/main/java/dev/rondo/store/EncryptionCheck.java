package dev.rondo.store;

import static dev.rondo.db.schema.Tables.ENCRYPTION_CHECK;

import dev.rondo.db.SetupException;
import dev.rondo.platform.encryption.Encryption;
import java.sql.Connection;
import org.jooq.SQLDialect;
import org.jooq.impl.DSL;

/** Ties a database to one encryption key at a time, by keeping its {@linkplain Encryption key ring}. */
public final class EncryptionCheck {
    private EncryptionCheck() {}

    public static boolean exists(Connection connection) {
        return DSL.using(connection).fetchExists(ENCRYPTION_CHECK);
    }

    /**
     * Refuses a key other than the database's. If several nodes start at once on a new database, the first insert
     * decides the key, and the others are checked against it.
     */
    public static void require(Connection connection, Encryption encryption) {
        if (!exists(connection)) {
            DSL.using(connection, SQLDialect.POSTGRES)
                    .insertInto(ENCRYPTION_CHECK)
                    .set(ENCRYPTION_CHECK.SEALED, encryption.ringFor(encryption.currentKey()))
                    .onConflictDoNothing()
                    .execute();
        }
        if (!unlock(connection, encryption)) {
            throw new SetupException(
                    "The encryption key is not the one that this data was written with. Pass that one as --encryption-key: after a rotation the new key, and for a backup the key of its time.");
        }
    }

    /** Makes the database's key the current one, and returns false if it is unknown. A database with none takes any. */
    static boolean unlock(Connection connection, Encryption encryption) {
        return DSL.using(connection, SQLDialect.POSTGRES)
                .fetchOptional(ENCRYPTION_CHECK)
                .map(row -> encryption.unlock(row.getSealed()))
                .orElse(true);
    }
}
