package dev.rondo.api.catalog;

import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CouponRecord;
import dev.rondo.platform.EnumWords;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.platform.rpc.Changes;
import dev.rondo.platform.rpc.Errors;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.store.catalog.CouponRows;
import dev.rondo.store.catalog.Coupons;
import dev.rondo.store.forms.Vocabularies;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.v1.Coupon;
import dev.rondo.v1.CouponKind;
import dev.rondo.v1.CreateCouponRequest;
import dev.rondo.v1.UpdateCouponRequest;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.ApiException.FieldError;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** Creates, edits and shows coupons, and mints their codes. */
final class CouponEditor {

    private static final BigDecimal HUNDRED = BigDecimal.valueOf(100);

    private CouponEditor() {}

    static Coupon create(Transaction transaction, Merchant merchant, CreateCouponRequest request) {
        if (request.getCode().isBlank()) {
            throw ApiException.invalid("code", "must not be blank");
        }
        var row = new CouponRecord(
                merchant.id(),
                NewIds.next(),
                request.getCode().strip(),
                request.getName(),
                request.getKind() == CouponKind.COUPON_KIND_GENERATED,
                request.hasPercentage() ? Inputs.decimal(request.getPercentage()) : null,
                Inputs.ifSet(request.hasAmount(), request.getAmount()),
                Inputs.ifSet(request.hasMaxDiscountAmount(), request.getMaxDiscountAmount()),
                request.hasCurrency() ? Inputs.currency(request.getCurrency()) : null,
                Vocabularies.COUPON_DURATIONS.write(Coupons.DURATIONS.read(request.getDuration())),
                Inputs.ifSet(request.hasDurationInCycles(), request.getDurationInCycles()),
                Inputs.ifSet(request.hasStartsAt(), Inputs.instant(request.getStartsAt())),
                Inputs.ifSet(request.hasExpiresAt(), Inputs.instant(request.getExpiresAt())),
                Inputs.ifSet(request.hasMaxRedemptions(), request.getMaxRedemptions()),
                0,
                planIds(transaction, merchant, request.getPlanIdsList()),
                true,
                merchant.now(),
                merchant.now(),
                false);
        check(row);
        if (!CouponRows.insert(transaction, row)) {
            throw ApiException.invalid("code", "is already the code of another coupon");
        }
        return view(row);
    }

    static Coupon update(Transaction transaction, Merchant merchant, UpdateCouponRequest request) {
        var changes = new Changes(
                request,
                request.getUpdateMask(),
                "percentage",
                "amount",
                "currency",
                "max_discount_amount",
                "duration_in_cycles",
                "starts_at",
                "expires_at",
                "max_redemptions",
                "plan_ids");
        CouponRecord row = CouponRows.lock(transaction, merchant.id(), Inputs.id(request.getId(), "coupon", "id"))
                .orElseThrow(() -> ApiException.notFound("coupon", "id"));
        // Switching between a percentage and an amount, or away from a repeating duration, clears the fields that no
        // longer apply, even if the update mask does not name them.
        BigDecimal given = request.hasPercentage() ? Inputs.decimal(request.getPercentage()) : BigDecimal.ZERO;
        row.setPercentage(changes.of(
                "percentage", request.hasPercentage(), given, request.hasAmount() ? null : row.getPercentage()));
        row.setAmount(changes.of(
                "amount", request.hasAmount(), request.getAmount(), request.hasPercentage() ? null : row.getAmount()));
        row.setMaxDiscountAmount(changes.of(
                "max_discount_amount",
                request.hasMaxDiscountAmount(),
                request.getMaxDiscountAmount(),
                request.hasAmount() ? null : row.getMaxDiscountAmount()));
        row.setDuration(
                request.hasDuration()
                        ? Vocabularies.COUPON_DURATIONS.write(Coupons.DURATIONS.read(request.getDuration()))
                        : row.getDuration());
        row.setDurationInCycles(changes.of(
                "duration_in_cycles",
                request.hasDurationInCycles(),
                request.getDurationInCycles(),
                repeats(row) ? row.getDurationInCycles() : null));
        row.setName(request.hasName() ? request.getName() : row.getName());
        row.setActive(request.hasActive() ? request.getActive() : row.getActive());
        // A currency that a redemption chose lasts until the merchant chooses, or no amount is left to need it.
        if (row.getCurrencyPinned()
                && (request.hasCurrency() || changes.clears("currency") || !Coupons.hasAmount(row))) {
            row.setCurrency(null);
            row.setCurrencyPinned(false);
        }
        row.setCurrency(changes.of(
                "currency",
                request.hasCurrency(),
                request.hasCurrency() ? Inputs.currency(request.getCurrency()) : "",
                row.getCurrency()));
        row.setStartsAt(changes.of(
                "starts_at", request.hasStartsAt(), Inputs.instant(request.getStartsAt()), row.getStartsAt()));
        row.setExpiresAt(changes.of(
                "expires_at", request.hasExpiresAt(), Inputs.instant(request.getExpiresAt()), row.getExpiresAt()));
        row.setMaxRedemptions(changes.of(
                "max_redemptions", request.hasMaxRedemptions(), request.getMaxRedemptions(), row.getMaxRedemptions()));
        if (request.getPlanIdsCount() > 0 || changes.clears("plan_ids")) {
            row.setPlanIds(planIds(transaction, merchant, request.getPlanIdsList()));
        }
        row.setUpdatedAt(merchant.now());
        check(row);
        CouponRows.update(transaction, row);
        return view(row);
    }

    static List<String> mint(Transaction transaction, CouponRecord coupon, int count) {
        if (!coupon.getSingleUseCodes()) {
            throw Errors.precondition(
                    "coupon_not_generated",
                    "Only a coupon of kind generated has single-use codes. This one is redeemed by its own.");
        }
        List<String> codes = Stream.generate(() -> Coupons.normalized(
                        coupon.getCode() + '-' + HexFormat.of().formatHex(Encryption.randomBytes(8))))
                .limit(count)
                .toList();
        CouponRows.addSingleUseCodes(transaction, coupon, codes);
        return codes;
    }

    static CouponRecord find(Transaction transaction, UUID merchantId, String id) {
        return CouponRows.find(transaction, merchantId, Inputs.id(id, "coupon", "id"))
                .orElseThrow(() -> ApiException.notFound("coupon", "id"));
    }

    static Coupon view(CouponRecord row) {
        var coupon = Coupon.newBuilder()
                .setId(row.getId().toString())
                .setCode(row.getCode())
                .setName(row.getName())
                .setKind(row.getSingleUseCodes() ? CouponKind.COUPON_KIND_GENERATED : CouponKind.COUPON_KIND_PROMO)
                .setDuration(Coupons.DURATIONS.write(Vocabularies.COUPON_DURATIONS.read(row.getDuration())))
                .setTimesRedeemed(row.getTimesRedeemed())
                .addAllPlanIds(Stream.of(row.getPlanIds()).map(UUID::toString).toList())
                .setActive(row.getActive())
                .setCreatedAt(Replies.time(row.getCreatedAt()))
                .setUpdatedAt(Replies.time(row.getUpdatedAt()));
        Replies.setDecimal(coupon::setPercentage, row.getPercentage());
        Replies.set(coupon::setAmount, row.getAmount());
        Replies.set(coupon::setCurrency, row.getCurrency());
        Replies.set(coupon::setMaxDiscountAmount, row.getMaxDiscountAmount());
        Replies.set(coupon::setDurationInCycles, row.getDurationInCycles());
        Replies.setTime(coupon::setStartsAt, row.getStartsAt());
        Replies.setTime(coupon::setExpiresAt, row.getExpiresAt());
        Replies.set(coupon::setMaxRedemptions, row.getMaxRedemptions());
        return coupon.build();
    }

    private static void check(CouponRecord row) {
        List<FieldError> errors = new ArrayList<>();
        BiConsumer<String, String> fault =
                (field, message) -> errors.add(new FieldError(field, "invalid_value", message));
        BigDecimal percentage = row.getPercentage();
        if ((percentage == null) == (row.getAmount() == null)) {
            fault.accept("percentage", "or amount must be given, but not both");
        } else if (percentage != null && (percentage.signum() == 0 || percentage.compareTo(HUNDRED) > 0)) {
            fault.accept("percentage", "must be above 0 and at most 100");
        }
        if (percentage == null && row.getMaxDiscountAmount() != null) {
            fault.accept("max_discount_amount", "is only for percentage coupons");
        }
        if (repeats(row) != (row.getDurationInCycles() != null)) {
            fault.accept("duration_in_cycles", "must be given when duration is repeating, and only then");
        }
        if (row.getStartsAt() != null
                && row.getExpiresAt() != null
                && !row.getExpiresAt().isAfter(row.getStartsAt())) {
            fault.accept("expires_at", "must be after starts_at");
        }
        if (!errors.isEmpty()) {
            throw ApiException.invalid(errors);
        }
    }

    private static boolean repeats(CouponRecord row) {
        return row.getDuration().equals(EnumWords.word(dev.rondo.billing.pricing.Coupon.Duration.REPEATING));
    }

    private static UUID[] planIds(Transaction transaction, Merchant merchant, List<String> ids) {
        return ids.stream()
                .map(id -> Plans.row(transaction, merchant.id(), id, "plan_ids").getId())
                .distinct()
                .toArray(UUID[]::new);
    }
}
