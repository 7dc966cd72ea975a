package dev.rondo.store.catalog;

import static dev.rondo.db.schema.Tables.SHIPPING_OPTION;

import com.google.protobuf.Message;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.ShippingOptionRecord;
import dev.rondo.store.Listing;
import java.util.Optional;
import java.util.UUID;
import org.jooq.impl.DSL;

/** Reads and writes the {@code shipping_option} table. An option is never edited. */
public final class ShippingOptionRows {
    private static final Listing<ShippingOptionRecord> LISTING =
            new Listing<>(SHIPPING_OPTION, SHIPPING_OPTION.ID, SHIPPING_OPTION.CREATED_AT);

    private ShippingOptionRows() {}

    public static Optional<ShippingOptionRecord> find(Transaction transaction, UUID merchantId, UUID id) {
        return transaction
                .sql()
                .fetchOptional(SHIPPING_OPTION, SHIPPING_OPTION.MERCHANT_ID.eq(merchantId), SHIPPING_OPTION.ID.eq(id));
    }

    public static Listing.Page<ShippingOptionRecord> list(Transaction transaction, UUID merchantId, Message paging) {
        return LISTING.fetch(transaction, paging, SHIPPING_OPTION.MERCHANT_ID.eq(merchantId), DSL.noCondition());
    }

    public static void insert(Transaction transaction, ShippingOptionRecord row) {
        transaction.sql().executeInsert(row);
    }
}
