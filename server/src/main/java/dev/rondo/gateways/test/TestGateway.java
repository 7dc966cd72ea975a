package dev.rondo.gateways.test;

import dev.rondo.billing.receivables.Outcome;
import dev.rondo.db.Database;
import dev.rondo.db.schema.tables.records.TestGatewayEntryRecord;
import dev.rondo.gateways.CardPages;
import dev.rondo.gateways.Gateway;
import dev.rondo.gateways.Gateway.Owner;
import dev.rondo.platform.EnumWords;
import dev.rondo.store.audit.GatewayRecord.Movement;
import dev.rondo.store.customers.StoredCard;
import dev.rondo.store.links.Links;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.wire.Ids;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A gateway whose answer depends only on the card's token. Like a real one, it keeps its own record of what it did. */
final class TestGateway implements Gateway {
    private static final Duration DEBIT_TAKES = Duration.ofDays(3);

    private final Merchant merchant;
    private final UUID merchantId;
    private final Database database;
    private final Links links;
    private final InstantSource realTime;
    private final TestGatewayJournal journal;

    TestGateway(Merchant merchant, TestGatewayJournal journal, Database database, Links links, InstantSource realTime) {
        this.merchant = merchant;
        this.merchantId = merchant.id();
        this.database = database;
        this.links = links;
        this.realTime = realTime;
        this.journal = journal;
    }

    @Override
    public StoredCard attach(String token, @Nullable String customerId, Owner owner) {
        return adopt(token, customerId);
    }

    @Override
    public StoredCard adopt(String token, @Nullable String customerId) {
        return TestCard.of(token, "billing_id").stored(customerId);
    }

    /** Its tokens are words that anyone may use again, so it holds nothing to let go of. */
    @Override
    public void detach(String token) {}

    @Override
    public CompletableFuture<Outcome> send(Attempt attempt) {
        return resolve(attempt)
                .thenApply(outcome ->
                        cardOf(attempt) == TestCard.CARD_TIMEOUT ? Outcome.unknown(null, "timeout") : outcome);
    }

    @Override
    public CompletableFuture<Outcome> resolve(Attempt attempt) {
        TestCard card = cardOf(attempt);
        boolean refund = attempt.refundOf() != null;
        var entry = new TestGatewayEntryRecord(
                merchantId,
                attempt.id(),
                refund,
                attempt.amount(),
                attempt.currency(),
                card == TestCard.CARD_FAILS_AFTER_FIRST && !refund ? attempt.cardId() : null,
                refund ? null : card.declineCode);
        String reference = referenceOf(entry);
        if (card.debit() && !refund && merchant.now().isBefore(attempt.at().plus(DEBIT_TAKES))) {
            return CompletableFuture.completedFuture(Outcome.unknown(reference, Outcome.PROCESSING));
        }
        return journal.record(entry)
                .thenApply(
                        recorded -> card == TestCard.CARD_DISPUTED && !refund ? disputed(attempt, recorded) : recorded)
                .thenApply(recorded -> recorded.getDeclineCode() == null
                        ? Outcome.paid(reference)
                        : Outcome.declined(reference, recorded.getDeclineCode(), card.declinesForGood()))
                .exceptionally(failure -> Outcome.unknown(null, "gateway_unavailable"));
    }

    @Override
    public void readMovements(Consumer<List<Movement>> reader) {
        List<TestGatewayEntryRecord> page = journal.paidAfter(merchantId, new UUID(0, 0));
        while (!page.isEmpty()) {
            reader.accept(page.stream()
                    .map(entry -> new Movement(
                            entry.getKey(), referenceOf(entry), null, entry.getAmount(), entry.getCurrency()))
                    .toList());
            page = journal.paidAfter(merchantId, page.get(page.size() - 1).getKey());
        }
    }

    @Override
    public CardPages pages() {
        return new TestPages(database, merchant, links, realTime);
    }

    @Override
    public TestDisputes news() {
        return new TestDisputes(database, merchant, realTime);
    }

    @Override
    public long movable(long amount, String currency) {
        return amount;
    }

    @Override
    public long minimumCharge(String currency) {
        return 0;
    }

    @Override
    public boolean takes(String currency) {
        return true;
    }

    @Override
    public Optional<String> advice(String code) {
        return Optional.empty();
    }

    @Override
    public int batchSize() {
        return 200;
    }

    private TestGatewayEntryRecord disputed(Attempt attempt, TestGatewayEntryRecord charge) {
        return database.transaction(transaction -> {
            news().open(transaction, attempt.id(), attempt.invoiceId(), attempt.amount(), attempt.at());
            return charge;
        });
    }

    private static String referenceOf(TestGatewayEntryRecord entry) {
        return Ids.prefixed(entry.getRefund() ? "re" : "ch", entry.getKey());
    }

    private static TestCard cardOf(Attempt attempt) {
        return EnumWords.constant(attempt.card().token(), TestCard.class);
    }
}
