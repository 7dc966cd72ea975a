package dev.rondo.billing.subscriptions;

import dev.rondo.billing.Event;
import dev.rondo.billing.EventType;
import dev.rondo.billing.receivables.Card;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Something that happened to a subscription.
 *
 * @param previousStatus set if the event changed the status
 */
public record SubscriptionEvent(
        EventType type,
        Instant at,
        Subscription subscription,
        @Nullable Card card,
        @Nullable Status previousStatus) implements Event {}
