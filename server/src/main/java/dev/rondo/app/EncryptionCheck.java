package dev.rondo.app;

import static dev.rondo.db.schema.Tables.ENCRYPTION_CHECK;

import dev.rondo.db.SetupException;
import dev.rondo.platform.encryption.Encryption;
import java.sql.Connection;
import org.jooq.DSLContext;
import org.jooq.SQLDialect;
import org.jooq.impl.DSL;

/** Ties a database to the first encryption key that it is used with. */
final class EncryptionCheck {
    private EncryptionCheck() {}

    static boolean exists(Connection connection) {
        return DSL.using(connection).fetchExists(ENCRYPTION_CHECK);
    }

    /** Of nodes that start at once, one insert wins, and all are checked against it. */
    static void require(Connection connection, Encryption encryption) {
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
