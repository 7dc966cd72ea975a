package dev.rondo.store.catalog;

import static dev.rondo.db.schema.Tables.COUPON;
import static dev.rondo.db.schema.Tables.COUPON_CODE;

import com.google.protobuf.Message;
import dev.rondo.db.Bulk;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CouponCodeRecord;
import dev.rondo.db.schema.tables.records.CouponRecord;
import dev.rondo.store.Listing;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.impl.DSL;

/** Reads and writes coupons and their codes for the catalog. {@link Coupons} redeems them. */
public final class CouponRows {
    private static final Listing<CouponRecord> LISTING = new Listing<>(COUPON, COUPON.ID, COUPON.CREATED_AT);
    private static final Bulk<CouponCodeRecord> ADD_CODES = Bulk.insertInto(COUPON_CODE);

    private CouponRows() {}

    public static Optional<CouponRecord> find(Transaction transaction, UUID merchantId, UUID id) {
        return transaction.sql().fetchOptional(COUPON, named(merchantId, id));
    }

    public static Optional<CouponRecord> lock(Transaction transaction, UUID merchantId, UUID id) {
        return transaction
                .sql()
                .selectFrom(COUPON)
                .where(named(merchantId, id))
                .forNoKeyUpdate()
                .fetchOptional();
    }

    public static Listing.Page<CouponRecord> list(Transaction transaction, UUID merchantId, Message paging) {
        return LISTING.fetch(transaction, paging, COUPON.MERCHANT_ID.eq(merchantId), DSL.noCondition());
    }

    /** Returns false if another coupon has the same code. The transaction must then be rolled back. */
    public static boolean insert(Transaction transaction, CouponRecord row) {
        transaction.sql().executeInsert(row);
        var code =
                new CouponCodeRecord(row.getMerchantId(), Coupons.normalized(row.getCode()), row.getId(), false, false);
        return !ADD_CODES
                .insertAbsent(transaction, List.of(code), COUPON_CODE.CODE)
                .isEmpty();
    }

    public static void update(Transaction transaction, CouponRecord row) {
        transaction.sql().executeUpdate(row);
    }

    /** The codes must already be {@linkplain Coupons#normalized normalized}. */
    public static void addSingleUseCodes(Transaction transaction, CouponRecord coupon, List<String> codes) {
        transaction.writeAll(
                ADD_CODES,
                codes.stream()
                        .map(code -> new CouponCodeRecord(coupon.getMerchantId(), code, coupon.getId(), true, false))
                        .toList());
    }

    private static Condition named(UUID merchantId, UUID id) {
        return COUPON.MERCHANT_ID.eq(merchantId).and(COUPON.ID.eq(id));
    }
}
