package dev.rondo.gateways.test;

import dev.rondo.billing.receivables.Dispute;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.TestGatewayDisputeRecord;
import dev.rondo.gateways.GatewayNews;
import dev.rondo.platform.EnumWords;
import dev.rondo.store.Rows;
import dev.rondo.store.customers.StoredCard;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.news.Hint;
import dev.rondo.store.news.Hints;
import dev.rondo.store.testgateway.TestGatewayPages;
import dev.rondo.wire.Ids;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;

/** The test gateway's news, of which there is one kind: a dispute. Nobody answers it, so it is lost when its time is up. */
final class TestDisputes implements GatewayNews {
    private static final Duration TIME_TO_ANSWER = Duration.ofDays(14);

    private final Database database;
    private final Merchant merchant;
    private final InstantSource realTime;

    TestDisputes(Database database, Merchant merchant, InstantSource realTime) {
        this.database = database;
        this.merchant = merchant;
        this.realTime = realTime;
    }

    void open(Transaction transaction, UUID charge, UUID invoiceId, long amount, Instant at) {
        TestGatewayPages.dispute(
                transaction,
                new TestGatewayDisputeRecord(merchant.id(), charge, invoiceId, amount, at.plus(TIME_TO_ANSWER), null));
        tell(transaction, charge);
    }

    @Override
    public void decide(UUID charge, Dispute.State outcome) {
        database.transaction(transaction -> {
            TestGatewayDisputeRecord row = TestGatewayPages.disputeOver(transaction, merchant.id(), charge)
                    .orElseThrow();
            row.setOutcome(EnumWords.word(outcome));
            Rows.update(transaction, row);
            tell(transaction, charge);
            return row;
        });
    }

    @Override
    public void poll(Instant since, Consumer<List<Hint>> reader) {}

    @Override
    public Optional<Hint> readWebhook(String body, String signature, String secret) {
        return Optional.empty();
    }

    @Override
    public Optional<Charge> charge(String reference) {
        return database.autoCommit(transaction -> TestGatewayPages.disputeOver(
                        transaction, merchant.id(), Ids.parse(reference).orElseThrow()))
                .map(row -> new Charge(
                        row.getKey(),
                        row.getInvoiceId(),
                        List.of(),
                        List.of(new Claim(
                                Ids.prefixed("du", row.getKey()),
                                row.getAmount(),
                                "fraudulent",
                                state(row),
                                row.getRespondBy()))));
    }

    @Override
    public Optional<StoredCard> card(String token) {
        return Optional.of(TestCard.of(token, "token").stored(null));
    }

    private Dispute.State state(TestGatewayDisputeRecord row) {
        if (row.getOutcome() != null) {
            return EnumWords.constant(row.getOutcome(), Dispute.State.class);
        }
        return merchant.now().isBefore(row.getRespondBy()) ? Dispute.State.OPEN : Dispute.State.LOST;
    }

    private void tell(Transaction transaction, UUID charge) {
        Hints.add(
                transaction, merchant.id(), new Hint(Hint.Kind.CHARGE, Ids.prefixed("ch", charge)), realTime.instant());
    }
}
