package dev.rondo.api.subscriptions;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.api.catalog.Cadences;
import dev.rondo.api.invoices.Terms;
import dev.rondo.api.usage.UsageIntake;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Plan;
import dev.rondo.billing.receivables.Card;
import dev.rondo.billing.subscriptions.Details;
import dev.rondo.billing.subscriptions.Editing;
import dev.rondo.billing.subscriptions.Repricing;
import dev.rondo.billing.subscriptions.Shipping;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.billing.subscriptions.SubscriptionBooks;
import dev.rondo.engine.CommandContext;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.rpc.Changes;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.store.customers.Cards;
import dev.rondo.v1.UpdateSubscriptionRequest;
import dev.rondo.v1.UpdateSubscriptionRequest.AddressChange;
import dev.rondo.v1.UpdateSubscriptionRequest.CycleChange;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.ApiException.FieldError;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Reads a request to change a subscription, and applies it. */
final class Updates {
    private final UpdateSubscriptionRequest request;
    private final Changes changes;

    Updates(UpdateSubscriptionRequest request) {
        this.request = request;
        this.changes = new Changes(
                request,
                request.getUpdateMask(),
                "payment_method_id",
                "default_payment_method_id",
                "shipping_address_id",
                "shipping_address",
                "shipping_address.address_line2",
                "shipping_address.phone",
                "shipping_option_id",
                "billing_cycle.anchor_day",
                "amount",
                "end_date",
                "billing_cycles",
                "cover_fee",
                "metadata");
    }

    SubscriptionBooks apply(SubscriptionBooks books, CommandContext context) {
        Editing.requireModifiable(books);
        var intake = new UsageIntake(context.transaction(), context.merchant().id(), context.now());
        return apply(books, intake.takeReadings(books.subscription(), request.getQuantitiesMap()), context);
    }

    /** @param seats the request's quantities, without the readings of meters */
    SubscriptionBooks apply(SubscriptionBooks books, Map<String, Long> seats, CommandContext context) {
        Subscription subscription = books.subscription();
        var choices = new ReferenceResolver(context, subscription.customerId());
        Card card = choices.card(
                        Inputs.ifSet(request.hasPaymentMethodId(), request.getPaymentMethodId()),
                        Inputs.ifSet(request.hasDefaultPaymentMethodId(), request.getDefaultPaymentMethodId()))
                .map(Cards.OnFile::card)
                .orElse(null);
        Details old = subscription.details();
        boolean unnamed = changes.clears("payment_method_id") || changes.clears("default_payment_method_id");
        UUID otherwise = unnamed ? books.ledger().defaultCardId() : old.cardId();
        var details = new Details(
                Terms.read(request, old.terms()),
                card == null ? otherwise : card.id(),
                card != null || (old.cardNamed() && !unnamed),
                shipping(choices, old.shipping(), subscription.currency()),
                (request.hasCoverFee() || changes.clears("cover_fee")) ? request.getCoverFee() : old.coverFee(),
                changes.metadata(old.metadata(), request.getMetadataMap()),
                old.externalId());
        Repricing.Change repricing = choices.repricing(
                subscription,
                Inputs.ifSet(request.hasPlanId(), request.getPlanId()),
                Inputs.ifSet(request.hasPlanCode(), request.getPlanCode()),
                seats,
                request.getProrationBehavior(),
                request.getLatestPrices());
        Plan plan = repricing == null || repricing.plan() == null
                ? subscription.price().plan()
                : repricing.plan();
        Cadence cadence = request.hasBillingCycle()
                ? cadence(Repricing.cadenceUnder(subscription, plan), request.getBillingCycle())
                : null;
        return Editing.apply(
                card == null ? books : books.post(it -> it.knowing(card)),
                new Editing.Edit(details, cadence, amount(subscription, plan), repricing, end(subscription, context)),
                context.now());
    }

    /** Clearing the amount goes back to the plan's, as the subscription has kept it unless it takes new terms. */
    private @Nullable Long amount(Subscription subscription, Plan plan) {
        if (changes.clears("amount")) {
            Plan kept = subscription.price().plan();
            boolean otherCadence = !Repricing.cadenceUnder(subscription, plan).sameLength(plan.cadence());
            if (otherCadence
                    && !request.hasBillingCycle()
                    && subscription.price().amount() != plan.amount()) {
                throw ApiException.invalid(
                        "billing_cycle",
                        "is required to clear amount, since this subscription has a billing cycle of its own, and the plan's price is for another");
            }
            return (plan.id().equals(kept.id()) && !request.getLatestPrices() ? kept : plan).amount();
        }
        return Inputs.ifSet(request.hasAmount(), request.getAmount());
    }

    private Editing.@Nullable End end(Subscription subscription, CommandContext context) {
        if (!request.hasEndDate()
                && !request.hasBillingCycles()
                && !changes.clears("end_date")
                && !changes.clears("billing_cycles")) {
            return null;
        }
        Editing.End old = Editing.End.of(subscription.schedule());
        Instant date = changes.clears("end_date") ? null : old.date();
        return new Editing.End(
                request.hasEndDate()
                        ? Inputs.dateOrInstant(
                                request.getEndDate(), context.merchant().zone(), "end_date")
                        : date,
                changes.of("billing_cycles", request.hasBillingCycles(), request.getBillingCycles(), old.cycles()));
    }

    private Cadence cadence(Cadence old, CycleChange given) {
        Cadence.Unit unit = Cadences.UNITS.read(given.getInterval(), old.unit());
        return new Cadence(
                unit,
                given.hasIntervalCount() ? given.getIntervalCount() : old.count(),
                changes.of(
                        "billing_cycle.anchor_day",
                        given.hasAnchorDay(),
                        given.getAnchorDay(),
                        unit == Cadence.Unit.MONTH ? old.anchorDay() : null));
    }

    private @Nullable Shipping shipping(ReferenceResolver choices, @Nullable Shipping old, String currency) {
        boolean stops = changes.clears("shipping_address") || changes.clears("shipping_address_id");
        Shipping.Address present = old == null ? null : old.address();
        Shipping.Address address = choices.address(
                Inputs.ifSet(request.hasShippingAddressId(), request.getShippingAddressId()),
                request.hasShippingAddress() ? address(present, request.getShippingAddress()) : null,
                stops ? null : present);
        boolean keepsOption = address != null && !changes.clears("shipping_option_id");
        return choices.shipping(
                address,
                Inputs.ifSet(request.hasShippingOptionId(), request.getShippingOptionId()),
                keepsOption && old != null ? old.option() : null,
                currency);
    }

    private Shipping.Address address(Shipping.@Nullable Address present, AddressChange given) {
        Shipping.Address old = requireNonNullElse(
                present, new Shipping.Address(NewIds.next(), "", "", "", null, "", "", "", "", null));
        List<FieldError> missing = new ArrayList<>();
        var address = new Shipping.Address(
                NewIds.next(),
                part("first_name", given.getFirstName(), old.firstName(), missing),
                part("last_name", given.getLastName(), old.lastName(), missing),
                part("address_line1", given.getAddressLine1(), old.line1(), missing),
                changes.of(
                        "shipping_address.address_line2",
                        given.hasAddressLine2(),
                        given.getAddressLine2(),
                        given.hasAddressLine1() ? null : old.line2()),
                part("city", given.getCity(), old.city(), missing),
                part("state", given.getState(), old.state(), missing),
                part("postal_code", given.getPostalCode(), old.postalCode(), missing),
                part("country", given.getCountry(), old.country(), missing),
                changes.of("shipping_address.phone", given.hasPhone(), given.getPhone(), old.phone()));
        if (!missing.isEmpty()) {
            throw ApiException.invalid(missing);
        }
        return address;
    }

    private static String part(String name, String given, String old, List<FieldError> missing) {
        if (given.isEmpty() && old.isEmpty()) {
            missing.add(new FieldError(
                    "shipping_address." + name, "required", "is required, since there is no address to take it from"));
        }
        return given.isEmpty() ? old : given;
    }
}
