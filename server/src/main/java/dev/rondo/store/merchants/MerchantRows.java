package dev.rondo.store.merchants;

import static dev.rondo.db.schema.Tables.MERCHANT;

import com.google.protobuf.Message;
import dev.rondo.billing.pricing.ProcessingFee;
import dev.rondo.billing.receivables.DunningPolicy;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CounterRecord;
import dev.rondo.db.schema.tables.records.MerchantRecord;
import dev.rondo.platform.EnumWords;
import dev.rondo.store.Listing;
import dev.rondo.store.forms.DunningForms;
import dev.rondo.store.forms.PortalPolicy;
import dev.rondo.store.forms.PricingForms;
import dev.rondo.store.forms.Profile;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import org.jooq.JSON;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** Creates, lists and edits merchants as rows. {@link Merchants} loads one for billing. */
public final class MerchantRows {
    private static final Listing<MerchantRecord> LISTING = new Listing<>(MERCHANT, MERCHANT.ID, MERCHANT.CREATED_AT);

    private MerchantRows() {}

    /** Inserts the merchant, with each of its counters at zero. */
    public static void insert(Transaction transaction, MerchantRecord row) {
        transaction.sql().executeInsert(row);
        for (Counter counter : Counter.values()) {
            transaction.sql().executeInsert(new CounterRecord(row.getId(), EnumWords.word(counter), 0L));
        }
    }

    /** Writes only the columns that {@code edit} sets, so that a concurrent change to the others is kept. */
    public static void update(Transaction transaction, MerchantRecord row, Consumer<MerchantRecord> edit) {
        row.changed(false);
        edit.accept(row);
        transaction.sql().executeUpdate(row);
    }

    /** Makes other transactions that lock or update this merchant wait until this one ends. */
    public static void lock(Transaction transaction, UUID merchantId) {
        transaction
                .sql()
                .selectOne()
                .from(MERCHANT)
                .where(MERCHANT.ID.eq(merchantId))
                .forNoKeyUpdate()
                .execute();
    }

    /** A policy or fee that is the default is stored as null, and so follows the default. */
    public static void updateSettings(
            Transaction transaction,
            UUID merchantId,
            String name,
            @Nullable String address,
            DunningPolicy dunning,
            ProcessingFee fee,
            Profile profile) {
        transaction
                .sql()
                .update(MERCHANT)
                .set(MERCHANT.NAME, name)
                .set(MERCHANT.ADDRESS, address)
                .set(
                        MERCHANT.DUNNING_POLICY,
                        dunning.equals(DunningPolicy.DEFAULT) ? null : DunningForms.POLICY.write(dunning))
                .set(
                        MERCHANT.PROCESSING_FEE,
                        fee.equals(ProcessingFee.DEFAULT) ? null : PricingForms.PROCESSING_FEE.write(fee))
                .set(MERCHANT.PROFILE, profile.equals(Profile.NONE) ? null : Profile.FORM.write(profile))
                .where(MERCHANT.ID.eq(merchantId))
                .execute();
    }

    public static PortalPolicy portal(Transaction transaction, UUID merchantId) {
        JSON stored = Merchants.row(transaction, merchantId, "merchant_id").getPortal();
        return stored == null ? PortalPolicy.DEFAULT : PortalPolicy.FORM.read(stored);
    }

    public static void setPortal(Transaction transaction, UUID merchantId, PortalPolicy policy) {
        transaction
                .sql()
                .update(MERCHANT)
                .set(MERCHANT.PORTAL, PortalPolicy.FORM.write(policy))
                .where(MERCHANT.ID.eq(merchantId))
                .execute();
    }

    public static void setClock(Transaction transaction, UUID merchantId, Instant now) {
        transaction
                .sql()
                .update(MERCHANT)
                .set(MERCHANT.CLOCK, now)
                .where(MERCHANT.ID.eq(merchantId))
                .execute();
    }

    /** A page of all the merchants, for the operator. */
    public static Listing.Page<MerchantRecord> list(Transaction transaction, Message paging) {
        return LISTING.fetch(transaction, paging, DSL.noCondition(), DSL.noCondition());
    }

    public static List<UUID> allIds(Transaction transaction) {
        return transaction.sql().fetchValues(DSL.select(MERCHANT.ID).from(MERCHANT));
    }
}
