package dev.rondo.store;

import static dev.rondo.db.schema.Tables.ENCRYPTION_CHECK;

import dev.rondo.db.SetupException;
import dev.rondo.platform.encryption.Encryption;
import java.sql.Connection;
import org.jooq.DSLContext;
import org.jooq.SQLDialect;
import org.jooq.impl.DSL;

/** Ties a database to the first encryption key that it is used with. */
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
        DSLContext sql = DSL.using(connection, SQLDialect.POSTGRES);
        sql.insertInto(ENCRYPTION_CHECK)
                .set(ENCRYPTION_CHECK.SEALED, encryption.sealText("rondo"))
                .onConflictDoNothing()
                .execute();
        byte[] sealed = sql.fetchSingle(ENCRYPTION_CHECK).getSealed();
        try {
            encryption.open(sealed);
        } catch (IllegalArgumentException e) {
            throw new SetupException(
                    "The encryption key is not the one that this data was written with. Pass that one as --encryption-key.",
                    e);
        }
    }
}
