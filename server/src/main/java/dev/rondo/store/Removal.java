package dev.rondo.store;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.isAmong;
import static dev.rondo.db.Prepared.isAny;
import static java.util.Objects.requireNonNull;

import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jooq.Field;
import org.jooq.Table;

/** Gathers rows to delete from one table, and deletes them with one statement. */
public final class Removal {
    /** The statement, which is rendered once. */
    public record Of(Prepared statement) {
        public Removal begin() {
            return new Removal(statement);
        }
    }

    private final Prepared statement;
    private final List<UUID> parents = new ArrayList<>();
    private final List<UUID> ids = new ArrayList<>();

    private Removal(Prepared statement) {
        this.statement = statement;
    }

    /** For a table whose primary key begins with the merchant and {@code parent}, and in which {@code id} is unique. */
    public static Of of(Table<?> table, Field<UUID> parent, Field<UUID> id) {
        return new Of(Prepared.of(SQL.deleteFrom(table)
                .where(is(requireNonNull(table.field("merchant_id"))), isAny(parent), isAmong(id))));
    }

    public void add(UUID parent, UUID id) {
        parents.add(parent);
        ids.add(id);
    }

    public void write(Transaction transaction, UUID merchantId) {
        if (!ids.isEmpty()) {
            transaction.write(statement, merchantId, parents, ids);
        }
    }
}
