package dev.rondo.api.checkout;

import dev.rondo.api.catalog.Plans;
import dev.rondo.billing.pricing.Plan;
import dev.rondo.billing.pricing.Price;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CheckoutSessionRecord;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.store.customers.Customers;
import dev.rondo.store.forms.Form;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.subscribers.CheckoutRows;
import dev.rondo.v1.CreateCheckoutSessionRequest;
import dev.rondo.wire.ApiException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads what a merchant offers in a checkout. */
final class Offers {
    static final String EMAIL = "email";
    static final String QUANTITIES = "quantities";
    static final String COUPON = "coupon_code";

    private static final Duration LIFETIME = Duration.ofDays(1);

    private Offers() {}

    /** A checkout that is not stored yet. */
    static CheckoutSessionRecord read(
            Transaction transaction, Merchant merchant, CreateCheckoutSessionRequest request) {
        Plan plan = plan(
                transaction,
                merchant.id(),
                Inputs.ifSet(request.hasPlanId(), request.getPlanId()),
                Inputs.ifSet(request.hasPlanCode(), request.getPlanCode()));
        if (request.hasCustomerId() && request.hasEmail()) {
            throw ApiException.invalid(EMAIL, "can't be given together with customer_id");
        }
        var row = new CheckoutSessionRecord();
        row.setMerchantId(merchant.id());
        row.setId(NewIds.next());
        row.setStatus(CheckoutRows.OPEN);
        row.setPlanId(plan.id());
        row.setCustomerExists(request.hasCustomerId());
        if (request.hasCustomerId()) {
            CustomerRecord customer = Customers.get(transaction, merchant.id(), request.getCustomerId(), "customer_id");
            row.setCustomerId(customer.getId());
        } else {
            row.setCustomerId(NewIds.next());
            row.setEmail(Inputs.ifSet(request.hasEmail(), request.getEmail()));
        }
        row.setFixed(Stream.of(
                        Inputs.ifSet(request.hasCustomerId() || request.hasEmail(), EMAIL),
                        Inputs.ifSet(request.getQuantitiesCount() > 0, QUANTITIES),
                        Inputs.ifSet(request.hasCouponCode(), COUPON))
                .filter(Objects::nonNull)
                .toArray(String[]::new));
        CheckoutView.setQuantities(
                row,
                request.getQuantitiesCount() > 0
                        ? request.getQuantitiesMap()
                        : Price.of(plan).seats().keySet().stream().collect(Collectors.toMap(code -> code, code -> 1L)));
        row.setCouponCode(Inputs.ifSet(request.hasCouponCode(), request.getCouponCode()));
        row.setTrialDays(Inputs.ifSet(request.hasTrialDays(), request.getTrialDays()));
        row.setSuccessUrl(request.hasSuccessUrl() ? Inputs.webAddress(request.getSuccessUrl(), "success_url") : null);
        row.setCancelUrl(request.hasCancelUrl() ? Inputs.webAddress(request.getCancelUrl(), "cancel_url") : null);
        row.setMetadata(Form.writeTexts(request.getMetadataMap()));
        row.setTries(0);
        row.setCreatedAt(merchant.now());
        row.setExpiresAt(merchant.now().plus(LIFETIME));
        return row;
    }

    /** The plan that is named by one of the two. It must be on sale. */
    static Plan plan(Transaction transaction, UUID merchantId, @Nullable String id, @Nullable String code) {
        Plans.Offer offer = Plans.named(transaction, merchantId, id, code)
                .orElseThrow(() -> ApiException.invalid(
                        List.of(new ApiException.FieldError("plan_id", "required", "or plan_code is required"))));
        if (!offer.active()) {
            throw Plans.inactive(offer.plan(), id == null ? "plan_code" : "plan_id");
        }
        return offer.plan();
    }
}
