package dev.rondo.store.catalog;

import static dev.rondo.db.schema.Tables.COUPON;
import static dev.rondo.db.schema.Tables.COUPON_CODE;

import dev.rondo.billing.pricing.Coupon;
import dev.rondo.billing.pricing.Plan;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CouponCodeRecord;
import dev.rondo.db.schema.tables.records.CouponRecord;
import dev.rondo.platform.rpc.EnumBridge;
import dev.rondo.store.forms.Vocabularies;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.v1.CouponDuration;
import dev.rondo.wire.ApiException;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.function.BiFunction;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** Redeems coupons. A redemption locks its coupon, so {@code max_redemptions} holds under concurrent requests. */
public final class Coupons {
    public static final EnumBridge<Coupon.Duration, CouponDuration> DURATIONS =
            new EnumBridge<>(Coupon.Duration.class, CouponDuration.class);

    private Coupons() {}

    /** Counts one redemption, and gives the terms to freeze. */
    public static Coupon redeem(Transaction transaction, Merchant merchant, String code, Plan plan, String field) {
        var found = transaction
                .sql()
                .select(COUPON, COUPON_CODE)
                .from(COUPON_CODE)
                .join(COUPON)
                .on(COUPON.MERCHANT_ID.eq(COUPON_CODE.MERCHANT_ID), COUPON.ID.eq(COUPON_CODE.COUPON_ID))
                .where(named(merchant.id(), code), COUPON.SINGLE_USE_CODES.eq(COUPON_CODE.MINTED))
                .forNoKeyUpdate()
                .fetchOptional()
                .orElseThrow(() -> ApiException.unusable(
                        "coupon_not_found", field, "No coupon is redeemed by the code " + code + "."));
        CouponRecord row = found.value1();
        CouponCodeRecord entry = found.value2();
        requireRedeemable(
                row,
                entry,
                plan,
                merchant.now(),
                (reason, fault) -> ApiException.unusable(reason, field, "Coupon " + code + " " + fault + "."));

        Coupon.Duration duration = Vocabularies.COUPON_DURATIONS.read(row.getDuration());
        var coupon = new Coupon(
                row.getId(),
                entry.getMinted() ? entry.getCode() : row.getCode(),
                row.getName(),
                row.getSingleUseCodes(),
                row.getPercentage(),
                row.getAmount(),
                row.getMaxDiscountAmount(),
                duration,
                duration == Coupon.Duration.ONCE ? Integer.valueOf(1) : row.getDurationInCycles(),
                List.of(row.getPlanIds()));
        count(transaction, merchant.id(), coupon, 1);
        if (row.getCurrency() == null && hasAmount(row)) {
            pin(transaction, merchant.id(), coupon, plan.currency(), DSL.noCondition());
        }
        return coupon;
    }

    /** Takes back the redemption of a subscription that never began, and with the only one the currency that it chose. */
    public static void release(Transaction transaction, UUID merchantId, Coupon coupon) {
        count(transaction, merchantId, coupon, -1);
        pin(
                transaction,
                merchantId,
                coupon,
                null,
                COUPON.CURRENCY_PINNED.isTrue().and(COUPON.TIMES_REDEEMED.eq(0)));
    }

    /** Whether its terms hold minor units, which are worth something else in each currency. */
    public static boolean hasAmount(CouponRecord row) {
        return row.getAmount() != null || row.getMaxDiscountAmount() != null;
    }

    public static String normalized(String code) {
        return code.strip().toUpperCase(Locale.ROOT);
    }

    private static void requireRedeemable(
            CouponRecord coupon,
            CouponCodeRecord code,
            Plan plan,
            Instant now,
            BiFunction<String, String, ApiException> refuse) {
        if (!coupon.getActive()) {
            throw refuse.apply("coupon_inactive", "has been switched off");
        }
        if (coupon.getStartsAt() != null && now.isBefore(coupon.getStartsAt())) {
            throw refuse.apply("coupon_not_yet_valid", "is good from " + coupon.getStartsAt());
        }
        if (coupon.getExpiresAt() != null && !now.isBefore(coupon.getExpiresAt())) {
            throw refuse.apply("coupon_expired", "expired at " + coupon.getExpiresAt());
        }
        if (code.getRedeemed()
                || (coupon.getMaxRedemptions() != null && coupon.getTimesRedeemed() >= coupon.getMaxRedemptions())) {
            throw refuse.apply("coupon_exhausted", "has been redeemed as often as it may be");
        }
        if (coupon.getPlanIds().length > 0 && !List.of(coupon.getPlanIds()).contains(plan.id())) {
            throw refuse.apply("plan_not_eligible", "is not good for plan " + plan.code());
        }
        if (coupon.getCurrency() != null && !coupon.getCurrency().equals(plan.currency())) {
            throw refuse.apply(
                    "currency_mismatch", "is in " + coupon.getCurrency() + ", and the plan in " + plan.currency());
        }
    }

    private static void count(Transaction transaction, UUID merchantId, Coupon coupon, int redemptions) {
        transaction
                .sql()
                .update(COUPON)
                .set(COUPON.TIMES_REDEEMED, COUPON.TIMES_REDEEMED.plus(redemptions))
                .where(COUPON.MERCHANT_ID.eq(merchantId), COUPON.ID.eq(coupon.id()))
                .execute();
        if (coupon.generated()) {
            transaction
                    .sql()
                    .update(COUPON_CODE)
                    .set(COUPON_CODE.REDEEMED, redemptions > 0)
                    .where(named(merchantId, coupon.code()))
                    .execute();
        }
    }

    private static void pin(
            Transaction transaction, UUID merchantId, Coupon coupon, @Nullable String currency, Condition only) {
        transaction
                .sql()
                .update(COUPON)
                .set(COUPON.CURRENCY, currency)
                .set(COUPON.CURRENCY_PINNED, currency != null)
                .where(COUPON.MERCHANT_ID.eq(merchantId), COUPON.ID.eq(coupon.id()), only)
                .execute();
    }

    private static Condition named(UUID merchantId, String code) {
        return COUPON_CODE.MERCHANT_ID.eq(merchantId).and(COUPON_CODE.CODE.eq(normalized(code)));
    }
}
