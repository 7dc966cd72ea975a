package dev.rondo.store.events;

import static dev.rondo.db.schema.Tables.EVENT;
import static dev.rondo.db.schema.Tables.SUBSCRIPTION;

import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Inputs;
import java.util.List;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** Which events a reader wants. It is applied in SQL to stored events, and in memory to live ones. */
public record Filter(
        EventTypes types,
        @Nullable UUID subscriptionId,
        @Nullable UUID customerId) {
    public static final Filter NONE = of(EventTypes.ALL);

    public static Filter of(EventTypes types) {
        return new Filter(types, null, null);
    }

    /** Reads a request's filters, and checks that the caller may see what they let through. */
    public static Filter requested(Caller caller, List<String> patterns, String subscriptionId, String customerId) {
        var filter = new Filter(
                EventTypes.matching(patterns, "types"),
                Inputs.filterId(subscriptionId, "subscription_id").orElse(null),
                Inputs.filterId(customerId, "customer_id").orElse(null));
        filter.types().authorize(caller);
        return filter;
    }

    public boolean accepts(LoggedEvent event) {
        return types.names().contains(event.type())
                && (subscriptionId == null || subscriptionId.equals(event.topicId()))
                && (customerId == null || customerId.equals(event.customerId()));
    }

    /** Whether the log must be read in order to find the matches, however few they are. */
    public boolean searches() {
        return !narrow() && !types.equals(EventTypes.ALL);
    }

    /** Whether so few events can match that it is best to find them all by subscription, and then sort them. */
    boolean narrow() {
        return subscriptionId != null || customerId != null;
    }

    Condition condition(UUID merchantId) {
        return DSL.and(
                EVENT.MERCHANT_ID.eq(merchantId),
                types.equals(EventTypes.ALL) ? DSL.noCondition() : EVENT.TYPE.in(types.names()),
                subscriptionId == null ? DSL.noCondition() : EVENT.TOPIC_ID.eq(subscriptionId),
                customerId == null
                        ? DSL.noCondition()
                        : EVENT.TOPIC_ID.in(DSL.select(SUBSCRIPTION.ID)
                                .from(SUBSCRIPTION)
                                .where(SUBSCRIPTION.MERCHANT_ID.eq(merchantId), SUBSCRIPTION.CUSTOMER_ID.eq(customerId))
                                .unionAll(DSL.select(DSL.val(customerId)))));
    }
}
