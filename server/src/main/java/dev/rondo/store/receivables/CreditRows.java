package dev.rondo.store.receivables;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.isAny;
import static dev.rondo.db.schema.Tables.CREDIT_LOT;
import static dev.rondo.db.schema.Tables.CREDIT_MOVEMENT;

import com.google.protobuf.Message;
import dev.rondo.billing.receivables.Credit;
import dev.rondo.billing.receivables.CreditMovement;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CreditLotRecord;
import dev.rondo.db.schema.tables.records.CreditMovementRecord;
import dev.rondo.store.Listing;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jooq.Condition;
import org.jooq.impl.DSL;

/** Reads what customers have of credit, and how it came and went. */
public final class CreditRows {
    private static final Prepared LOTS =
            Prepared.of(SQL.selectFrom(CREDIT_LOT).where(is(CREDIT_LOT.MERCHANT_ID), isAny(CREDIT_LOT.CUSTOMER_ID)));
    private static final Listing<CreditMovementRecord> MOVEMENTS =
            new Listing<>(CREDIT_MOVEMENT, CREDIT_MOVEMENT.ID, CREDIT_MOVEMENT.CREATED_AT).ofFew();

    private CreditRows() {}

    /** Queues the read of these customers' credit, and returns what gives one's. */
    public static Function<UUID, Credit> queue(Transaction transaction, UUID merchantId, Collection<UUID> customerIds) {
        Transaction.Rows<CreditLotRecord> rows = transaction.queue(LOTS, CREDIT_LOT, merchantId, customerIds);
        return customerId -> new Credit(
                rows.get().stream()
                        .filter(row -> row.getCustomerId().equals(customerId))
                        .collect(Collectors.toUnmodifiableMap(
                                row -> new Credit.Lot(
                                        row.getId(), row.getCurrency(), row.getExpiresAt(), row.getOriginId()),
                                CreditLotRecord::getRemaining)),
                List.of());
    }

    public static Listing.Page<CreditMovement> list(
            Transaction transaction, UUID merchantId, UUID customerId, Message request) {
        return MOVEMENTS
                .fetch(transaction, request, owned(merchantId, customerId), DSL.noCondition())
                .as(ReceivableRows::movement);
    }

    public static Optional<CreditMovement> find(Transaction transaction, UUID merchantId, UUID customerId, UUID id) {
        return transaction
                .sql()
                .fetchOptional(CREDIT_MOVEMENT, owned(merchantId, customerId), CREDIT_MOVEMENT.ID.eq(id))
                .map(ReceivableRows::movement);
    }

    private static Condition owned(UUID merchantId, UUID customerId) {
        return CREDIT_MOVEMENT.MERCHANT_ID.eq(merchantId).and(CREDIT_MOVEMENT.CUSTOMER_ID.eq(customerId));
    }
}
