package dev.rondo.store.catalog;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.isAny;
import static dev.rondo.db.Prepared.value;
import static dev.rondo.db.schema.Tables.PLAN;
import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.Message;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.PlanRecord;
import dev.rondo.store.Listing;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import org.jooq.Condition;
import org.jooq.exception.IntegrityConstraintViolationException;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** Reads and writes the {@code plan} table. */
public final class PlanRows {
    private static final Prepared BY_IDS =
            Prepared.of(SQL.selectFrom(PLAN).where(is(PLAN.MERCHANT_ID), isAny(PLAN.ID)));
    private static final Prepared BY_CODE = Prepared.of(SQL.selectFrom(PLAN)
            .where(is(PLAN.MERCHANT_ID), DSL.lower(PLAN.CODE).eq(DSL.lower(value(PLAN.CODE)))));
    private static final Listing<PlanRecord> LISTING =
            new Listing<>(PLAN, PLAN.ID, PLAN.CREATED_AT, PLAN.UPDATED_AT, PLAN.NAME, PLAN.AMOUNT);

    private PlanRows() {}

    public static List<PlanRecord> byIds(Transaction transaction, UUID merchantId, Collection<UUID> ids) {
        return transaction.fetch(BY_IDS, PLAN, merchantId, ids);
    }

    /** Codes are compared without regard to case. */
    public static Optional<PlanRecord> byCode(Transaction transaction, UUID merchantId, String code) {
        return transaction.fetch(BY_CODE, PLAN, merchantId, code).stream().findFirst();
    }

    public static Optional<PlanRecord> lock(Transaction transaction, UUID merchantId, UUID id) {
        return transaction
                .sql()
                .selectFrom(PLAN)
                .where(PLAN.MERCHANT_ID.eq(merchantId), PLAN.ID.eq(id))
                .forNoKeyUpdate()
                .fetchOptional();
    }

    /**
     * A page of the plans whose name, code or description contains {@code search}.
     *
     * @param active null lists both active and archived plans
     */
    public static Listing.Page<PlanRecord> list(
            Transaction transaction, UUID merchantId, @Nullable Boolean active, String search, Message paging) {
        Condition filter = DSL.and(
                active == null ? DSL.noCondition() : PLAN.ACTIVE.eq(active),
                DSL.position(PLAN.SEARCH_TEXT, search.toLowerCase(Locale.ROOT)).gt(0));
        return LISTING.fetch(transaction, paging, PLAN.MERCHANT_ID.eq(merchantId), filter);
    }

    public static PlanTerms terms(PlanRecord row) {
        return PlanTerms.FORM.read(row.getTerms());
    }

    /** Returns false if another plan has the same code. The transaction must then be rolled back. */
    public static boolean insert(Transaction transaction, PlanRecord row, PlanTerms terms) {
        return save(row, terms, transaction.sql()::executeInsert);
    }

    /** Returns false if another plan has the same code. The transaction must then be rolled back. */
    public static boolean update(Transaction transaction, PlanRecord row, PlanTerms terms) {
        return save(row, terms, transaction.sql()::executeUpdate);
    }

    private static boolean save(PlanRecord row, PlanTerms terms, Consumer<PlanRecord> write) {
        row.setTerms(PlanTerms.FORM.write(terms));
        row.setSearchText(String.join("\n", row.getName(), row.getCode(), requireNonNullElse(row.getDescription(), ""))
                .toLowerCase(Locale.ROOT));
        try {
            write.accept(row);
            return true;
        } catch (IntegrityConstraintViolationException codeTaken) {
            return false;
        }
    }
}
