package dev.rondo.store.merchants;

import static dev.rondo.db.schema.Tables.MERCHANT;
import static dev.rondo.db.schema.Tables.TAX_RATE;

import com.google.protobuf.Message;
import dev.rondo.billing.tax.Rate;
import dev.rondo.billing.tax.TaxRate;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.TaxRateRecord;
import dev.rondo.platform.NewIds;
import dev.rondo.store.Listing;
import dev.rondo.store.forms.Vocabularies;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Reads and writes the {@code tax_rate} table. */
public final class TaxRateRows {
    private static final Listing<TaxRateRecord> LISTING =
            new Listing<>(TAX_RATE, TAX_RATE.ID, TAX_RATE.CREATED_AT).ofFew();

    private TaxRateRows() {}

    /** Comes before any write. It makes other writers wait, and has every node read the rates again after the commit. */
    public static void beginChange(Transaction transaction, UUID merchantId) {
        transaction
                .sql()
                .update(MERCHANT)
                .set(MERCHANT.TAX_RATES_VERSION, NewIds.next())
                .where(MERCHANT.ID.eq(merchantId))
                .execute();
    }

    /** Oldest first. */
    public static List<TaxRateRecord> all(Transaction transaction, UUID merchantId) {
        return transaction
                .sql()
                .selectFrom(TAX_RATE)
                .where(TAX_RATE.MERCHANT_ID.eq(merchantId))
                .orderBy(TAX_RATE.ID)
                .fetch();
    }

    public static Optional<TaxRateRecord> find(Transaction transaction, UUID merchantId, UUID id) {
        return transaction.sql().fetchOptional(TAX_RATE, TAX_RATE.MERCHANT_ID.eq(merchantId), TAX_RATE.ID.eq(id));
    }

    public static Listing.Page<TaxRateRecord> list(
            Transaction transaction, UUID merchantId, Message paging, @Nullable String country) {
        return LISTING.fetch(
                transaction, paging, TAX_RATE.MERCHANT_ID.eq(merchantId), Listing.ifGiven(TAX_RATE.COUNTRY, country));
    }

    public static void insert(Transaction transaction, TaxRateRecord row) {
        transaction.sql().executeInsert(row);
    }

    public static void update(Transaction transaction, TaxRateRecord row) {
        transaction.sql().executeUpdate(row);
    }

    public static void delete(Transaction transaction, TaxRateRecord row) {
        transaction.sql().executeDelete(row);
    }

    public static TaxRate rate(TaxRateRecord row) {
        return new TaxRate(
                new Rate(
                        row.getName(),
                        row.getPercentage(),
                        Vocabularies.TAX_CATEGORIES.read(row.getCategory()),
                        row.getExemptionReason(),
                        row.getCountry(),
                        row.getState()),
                row.getTaxCode(),
                row.getStartsAt(),
                row.getEndsAt());
    }
}
