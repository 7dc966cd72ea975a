package dev.rondo.api.subscriptions;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.api.catalog.Cadences;
import dev.rondo.api.catalog.Plans;
import dev.rondo.api.invoices.Terms;
import dev.rondo.billing.invoicing.PaymentTerms;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Coupon;
import dev.rondo.billing.pricing.Plan;
import dev.rondo.billing.pricing.Price;
import dev.rondo.billing.subscriptions.Commitment;
import dev.rondo.billing.subscriptions.Details;
import dev.rondo.billing.subscriptions.Shipping;
import dev.rondo.billing.subscriptions.Signup;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.engine.CommandContext;
import dev.rondo.engine.Drafts;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.store.catalog.Coupons;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.customers.Customers;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.v1.CreateSubscriptionRequest;
import dev.rondo.v1.CreateSubscriptionRequest.FirstPeriod;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.ApiException.FieldError;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads requests to create subscriptions. */
public final class Signups {
    private Signups() {}

    static Drafts drafts(List<CreateSubscriptionRequest> requests, CommandContext context) {
        if (requests.stream().anyMatch(request -> !request.hasPlanId() && !request.hasPlanCode())) {
            throw ApiException.invalid(List.of(new FieldError("plan_id", "required", "or plan_code is required")));
        }
        UUID merchantId = context.merchant().id();
        List<CustomerRecord> customers = Customers.lock(
                context.transaction(),
                merchantId,
                requests.stream().map(CreateSubscriptionRequest::getCustomerId).toList(),
                "customer_id");
        List<UUID> usualCards = customers.stream()
                .map(CustomerRecord::getDefaultPaymentMethodId)
                .filter(Objects::nonNull)
                .toList();
        var lookups = new ReferenceResolver.Lookups(Cards.find(context.transaction(), merchantId, usualCards));
        List<Subscription> subscriptions = IntStream.range(0, requests.size())
                .mapToObj(i -> draft(requests.get(i), customers.get(i), context, lookups))
                .toList();
        return new Drafts(subscriptions, customers, lookups.cards());
    }

    /** For a customer who is locked, or not stored yet. The request's own customer is ignored. */
    public static Subscription draft(
            CreateSubscriptionRequest request, CustomerRecord customer, CommandContext context) {
        return draft(request, customer, context, new ReferenceResolver.Lookups(Map.of()));
    }

    private static Subscription draft(
            CreateSubscriptionRequest request,
            CustomerRecord customer,
            CommandContext context,
            ReferenceResolver.Lookups lookups) {
        Cadence ownCadence = request.hasBillingCycle() ? Cadences.read(request.getBillingCycle()) : null;
        Merchant merchant = context.merchant();
        var choices = new ReferenceResolver(context, customer.getId(), lookups);
        Plans.Offer offer = choices.plan(
                        Inputs.ifSet(request.hasPlanId(), request.getPlanId()),
                        Inputs.ifSet(request.hasPlanCode(), request.getPlanCode()),
                        id -> false)
                .orElseThrow();
        Plan plan = offer.plan();
        Optional<Cards.OnFile> named = choices.card(
                Inputs.ifSet(request.hasPaymentMethodId(), request.getPaymentMethodId()),
                Inputs.ifSet(request.hasDefaultPaymentMethodId(), request.getDefaultPaymentMethodId()));
        Optional<Cards.OnFile> card =
                named.or(() -> choices.card(Objects.toString(customer.getDefaultPaymentMethodId(), null), null));
        var details = new Details(
                Terms.read(request, PaymentTerms.AUTOMATIC),
                card.map(file -> file.card().id()).orElse(null),
                named.isPresent(),
                shipping(request, choices, plan),
                request.getCoverFee(),
                new TreeMap<>(request.getMetadataMap()),
                null);
        var signup = new Signup(
                customer.getId(),
                Price.of(plan)
                        .withAmount(request.hasAmount() ? request.getAmount() : plan.amount())
                        .withSeats(request.getQuantitiesMap()),
                requireNonNullElse(ownCadence, plan.cadence()),
                request.hasBillingCycles() || ownCadence != null ? Integer.valueOf(request.getBillingCycles()) : null,
                request.hasStartDate()
                        ? Inputs.dateOrInstant(request.getStartDate(), merchant.zone(), "start_date")
                        : null,
                request.hasEndDate() ? Inputs.dateOrInstant(request.getEndDate(), merchant.zone(), "end_date") : null,
                request.hasTrialDays() ? request.getTrialDays() : offer.trialDays(),
                Plans.cancels(request.getTrialEndWithoutCard(), offer.trialCancelsWithoutCard()),
                request.hasBillingCycleAnchor()
                        ? Inputs.dateOrInstant(request.getBillingCycleAnchor(), merchant.zone(), "billing_cycle_anchor")
                        : null,
                request.getFirstPeriod() == FirstPeriod.FIRST_PERIOD_FULL,
                request.hasCommitment() ? terms(request.getCommitment()) : null,
                coupons(request, context, plan),
                details);
        return signup.draft(NewIds::next, merchant.zone(), context.now());
    }

    private static List<Coupon> coupons(CreateSubscriptionRequest request, CommandContext context, Plan plan) {
        List<Coupon> coupons = new ArrayList<>();
        if (request.hasCouponCode()) {
            coupons.add(Coupons.redeem(
                    context.transaction(), context.merchant(), request.getCouponCode(), plan, "coupon_code"));
        }
        request.getCouponsList()
                .forEach(code ->
                        coupons.add(Coupons.redeem(context.transaction(), context.merchant(), code, plan, "coupons")));
        return coupons;
    }

    private static Commitment.Terms terms(CreateSubscriptionRequest.Term term) {
        return new Commitment.Terms(
                term.getMonths(),
                SubscriptionView.BILLINGS.read(term.getBilling(), Commitment.Billing.MONTHLY),
                SubscriptionView.EARLY_CANCELS.read(term.getEarlyCancel(), Commitment.EarlyCancel.FORBID),
                term.getAutoRenew());
    }

    private static @Nullable Shipping shipping(
            CreateSubscriptionRequest request, ReferenceResolver choices, Plan plan) {
        Shipping.Address address = choices.address(
                Inputs.ifSet(request.hasShippingAddressId(), request.getShippingAddressId()),
                request.hasShippingAddress() ? address(request.getShippingAddress()) : null,
                null);
        return choices.shipping(
                address,
                Inputs.ifSet(request.hasShippingOptionId(), request.getShippingOptionId()),
                null,
                plan.currency());
    }

    private static Shipping.Address address(CreateSubscriptionRequest.Address given) {
        return new Shipping.Address(
                NewIds.next(),
                given.getFirstName(),
                given.getLastName(),
                given.getAddressLine1(),
                Inputs.ifSet(given.hasAddressLine2(), given.getAddressLine2()),
                given.getCity(),
                given.getState(),
                given.getPostalCode(),
                given.getCountry(),
                Inputs.ifSet(given.hasPhone(), given.getPhone()));
    }
}
