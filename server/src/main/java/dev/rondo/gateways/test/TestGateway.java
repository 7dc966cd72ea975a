package dev.rondo.gateways.test;

import dev.rondo.billing.receivables.Outcome;
import dev.rondo.db.schema.tables.records.TestGatewayEntryRecord;
import dev.rondo.gateways.Gateway;
import dev.rondo.platform.EnumWords;
import dev.rondo.store.customers.StoredCard;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.Ids;
import java.time.YearMonth;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A gateway whose answer depends only on the card's token. Like a real one, it keeps its own record of what it did. */
final class TestGateway implements Gateway {
    private enum TestCard {
        CARD_VISA("visa", "4242", null),
        CARD_MASTERCARD("mastercard", "4444", null),
        CARD_AMEX("amex", "0005", null),
        CARD_VISA_DECLINED("visa", "0002", "generic_decline"),
        CARD_INSUFFICIENT_FUNDS("visa", "9995", "insufficient_funds"),
        CARD_EXPIRED("visa", "0069", "expired_card"),
        CARD_STOLEN("visa", "9979", "stolen_card"),
        /** Pays once each time that it is attached, and then declines softly. */
        CARD_FAILS_AFTER_FIRST("visa", "0341", null),
        /** Moves the money, and loses the first reply. */
        CARD_TIMEOUT("visa", "0119", null);

        final String brand;
        final String lastFour;
        final @Nullable String declineCode;

        TestCard(String brand, String lastFour, @Nullable String declineCode) {
            this.brand = brand;
            this.lastFour = lastFour;
            this.declineCode = declineCode;
        }
    }

    private final UUID merchantId;
    private final TestGatewayJournal journal;

    TestGateway(UUID merchantId, TestGatewayJournal journal) {
        this.merchantId = merchantId;
        this.journal = journal;
    }

    @Override
    public StoredCard attach(String token, @Nullable String customerId, Owner owner) {
        return adopt(token, customerId);
    }

    @Override
    public StoredCard adopt(String token, @Nullable String customerId) {
        List<String> tokens = Stream.of(TestCard.values()).map(EnumWords::word).toList();
        if (!tokens.contains(token)) {
            throw ApiException.invalid(
                    "billing_id", "must be one of the test gateway's tokens: " + String.join(", ", tokens));
        }
        TestCard card = EnumWords.constant(token, TestCard.class);
        YearMonth expiry = YearMonth.of(card == TestCard.CARD_EXPIRED ? 2020 : 2034, 12);
        return new StoredCard(token, customerId, card.brand, card.lastFour, expiry);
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
        return journal.record(entry)
                .thenApply(recorded -> recorded.getDeclineCode() == null
                        ? Outcome.paid(reference)
                        : Outcome.declined(reference, recorded.getDeclineCode(), card == TestCard.CARD_STOLEN))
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

    private static String referenceOf(TestGatewayEntryRecord entry) {
        return Ids.prefixed(entry.getRefund() ? "re" : "ch", entry.getKey());
    }

    private static TestCard cardOf(Attempt attempt) {
        return EnumWords.constant(attempt.card().token(), TestCard.class);
    }
}
