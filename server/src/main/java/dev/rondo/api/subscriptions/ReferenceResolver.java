package dev.rondo.api.subscriptions;

import dev.rondo.api.catalog.Plans;
import dev.rondo.api.catalog.ShippingOptions;
import dev.rondo.billing.pricing.Plan;
import dev.rondo.billing.subscriptions.Repricing;
import dev.rondo.billing.subscriptions.Shipping;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.db.Transaction;
import dev.rondo.engine.CommandContext;
import dev.rondo.platform.rpc.EnumBridge;
import dev.rondo.store.customers.Addresses;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.v1.ProrationBehavior;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.Ids;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Looks up what a request to create or change a subscription names. */
final class ReferenceResolver {
    private static final EnumBridge<Repricing.Behavior, ProrationBehavior> BEHAVIORS =
            new EnumBridge<>(Repricing.Behavior.class, ProrationBehavior.class);

    /** What the requests of one transaction need not each look up. A plan is kept under the id and code that named it. */
    record Lookups(Map<UUID, Cards.OnFile> cards, Map<List<@Nullable String>, Optional<Plans.Offer>> plans) {
        Lookups(Map<UUID, Cards.OnFile> cards) {
            this(cards, new HashMap<>());
        }
    }

    private final Lookups lookups;
    private final Transaction transaction;
    private final Merchant merchant;
    private final UUID customerId;

    ReferenceResolver(CommandContext context, UUID customerId) {
        this(context, customerId, new Lookups(Map.of()));
    }

    ReferenceResolver(CommandContext context, UUID customerId, Lookups lookups) {
        this.lookups = lookups;
        this.transaction = context.transaction();
        this.merchant = context.merchant();
        this.customerId = customerId;
    }

    /** The payment method that is named by either of the field's two names. It must be this customer's. */
    Optional<Cards.OnFile> card(@Nullable String id, @Nullable String alias) {
        if (id != null && alias != null && !Ids.parse(id).equals(Ids.parse(alias))) {
            throw ApiException.invalid(
                    "default_payment_method_id", "is another name for payment_method_id; give only one");
        }
        String field = id == null ? "default_payment_method_id" : "payment_method_id";
        return Optional.ofNullable(id == null ? alias : id)
                .map(text -> Cards.named(transaction, merchant.id(), customerId, text, field, lookups.cards()));
    }

    /** An archived plan is refused unless the subscription {@code has} it, or had it in this period. */
    Optional<Plans.Offer> plan(@Nullable String id, @Nullable String code, Predicate<UUID> has) {
        Optional<Plans.Offer> named = lookups.plans()
                .computeIfAbsent(Arrays.asList(id, code), absent -> Plans.named(transaction, merchant.id(), id, code));
        named.filter(offer -> !offer.active() && !has.test(offer.plan().id())).ifPresent(offer -> {
            throw Plans.inactive(offer.plan(), id == null ? "plan_code" : "plan_id");
        });
        return named;
    }

    /** Null if neither a plan, nor its latest prices, nor seats are asked for. */
    Repricing.@Nullable Change repricing(
            Subscription subscription,
            @Nullable String planId,
            @Nullable String planCode,
            Map<String, Long> seats,
            ProrationBehavior behavior,
            boolean latestPrices) {
        UUID current = subscription.price().plan().id();
        Plan plan = plan(
                        latestPrices && planId == null && planCode == null ? current.toString() : planId,
                        planCode,
                        id -> id.equals(current) || subscription.formerPlan(id).isPresent())
                .map(Plans.Offer::plan)
                .orElse(null);
        return plan == null && seats.isEmpty()
                ? null
                : new Repricing.Change(
                        plan, seats, BEHAVIORS.read(behavior, Repricing.Behavior.CREATE_PRORATIONS), latestPrices);
    }

    /** A stored address or a new one; {@code otherwise} if the request has neither. */
    Shipping.@Nullable Address address(
            @Nullable String id, Shipping.@Nullable Address fresh, Shipping.@Nullable Address otherwise) {
        if (id != null && fresh != null) {
            throw ApiException.invalid("shipping_address", "can't be given together with shipping_address_id");
        }
        if (id != null) {
            return Addresses.choose(transaction, merchant.id(), customerId, id);
        }
        return fresh == null ? otherwise : Addresses.add(transaction, merchant.id(), customerId, fresh);
    }

    @Nullable
    Shipping shipping(
            Shipping.@Nullable Address address,
            @Nullable String optionId,
            Shipping.@Nullable Option otherwise,
            String currency) {
        Shipping.Option option =
                optionId == null ? otherwise : ShippingOptions.choose(transaction, merchant.id(), optionId, currency);
        if (address == null && option != null) {
            throw ApiException.invalid(
                    "shipping_option_id", "needs a shipping address: give shipping_address or shipping_address_id");
        }
        return address == null ? null : new Shipping(address, option);
    }
}
