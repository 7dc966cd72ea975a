package dev.rondo.engine;

import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.store.customers.Cards;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/**
 * Subscriptions that are not stored yet.
 *
 * @param customers theirs
 * @param cards those of their cards that have been looked up already
 */
public record Drafts(List<Subscription> subscriptions, List<CustomerRecord> customers, Map<UUID, Cards.OnFile> cards) {}
