package dev.rondo.gateways.test;

import dev.rondo.billing.receivables.Outcome;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.TestGatewayEntryRecord;
import dev.rondo.db.schema.tables.records.TestGatewayPageRecord;
import dev.rondo.gateways.CardPages;
import dev.rondo.gateways.stripe.StripeCheck.Finding;
import dev.rondo.platform.EnumWords;
import dev.rondo.platform.rpc.Errors;
import dev.rondo.store.Rows;
import dev.rondo.store.links.Links;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.news.Hint;
import dev.rondo.store.news.Hints;
import dev.rondo.store.testgateway.TestGatewayEntries;
import dev.rondo.store.testgateway.TestGatewayPages;
import dev.rondo.v1.TestPage;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.Ids;
import java.time.InstantSource;
import java.util.List;
import java.util.UUID;

/** The test gateway's pages. As at a real one, a decline leaves the page open, and saving a card charges nothing. */
final class TestPages implements CardPages {
    private final Database database;
    private final Merchant merchant;
    private final Links links;
    private final InstantSource realTime;

    TestPages(Database database, Merchant merchant, Links links, InstantSource realTime) {
        this.database = database;
        this.merchant = merchant;
        this.links = links;
        this.realTime = realTime;
    }

    @Override
    public Page open(Visit visit) {
        Charge charge = visit.charge();
        var row = new TestGatewayPageRecord(
                merchant.id(),
                visit.id(),
                charge == null ? null : charge.invoiceId(),
                charge == null ? 0 : charge.amount(),
                visit.currency(),
                visit.returnUrl(),
                true,
                null);
        return database.autoCommit(transaction -> {
            TestGatewayPages.open(transaction, row);
            return new Page(Ids.prefixed("page", visit.id()), url(visit.id()));
        });
    }

    @Override
    public Finding look(UUID id, String reference, boolean close) {
        TestGatewayPageRecord page = database.transaction(transaction -> {
            TestGatewayPageRecord row = lock(transaction, id);
            if (close) {
                row.setOpen(false);
                Rows.update(transaction, row);
            }
            return row;
        });
        if (page.getToken() == null) {
            return page.getOpen() ? new Finding(url(id), null, null) : Finding.ABANDONED;
        }
        TestCard card = TestCard.of(page.getToken(), "card");
        String charge = Ids.prefixed("ch", id);
        Outcome outcome = card.debit() ? Outcome.unknown(charge, Outcome.PROCESSING) : Outcome.paid(charge);
        // Under a customer of its own, the card does not inherit the declines of an earlier one with the same token.
        return new Finding(null, card.stored(Ids.prefixed("holder", id)), page.getInvoiceId() == null ? null : outcome);
    }

    TestPage show(UUID id) {
        TestGatewayPageRecord page = database.transaction(transaction -> lock(transaction, id));
        return TestPage.newBuilder()
                .setAmount(page.getAmount())
                .setCurrency(page.getCurrency())
                .setOpen(page.getOpen())
                .addAllCards(TestCard.TOKENS)
                .setReturnUrl(page.getReturnUrl())
                .build();
    }

    /** Returns where the customer goes next. A page that is over takes nothing more. */
    String submit(UUID id, TestCard card, boolean authenticated) {
        return database.transaction(transaction -> {
            TestGatewayPageRecord page = lock(transaction, id);
            if (page.getOpen()) {
                if (card == TestCard.CARD_AUTHENTICATION_REQUIRED && !authenticated) {
                    throw Errors.precondition(
                            Outcome.AUTHENTICATION_REQUIRED, "The bank asks the cardholder to confirm.");
                }
                if (page.getInvoiceId() != null && !card.debit()) {
                    charge(transaction, page, card);
                }
                page.setOpen(false);
                page.setToken(EnumWords.word(card));
                Rows.update(transaction, page);
                Hints.add(transaction, merchant.id(), new Hint(Hint.Kind.ATTEMPT, id.toString()), realTime.instant());
            }
            return page.getReturnUrl();
        });
    }

    private void charge(Transaction transaction, TestGatewayPageRecord page, TestCard card) {
        if (card.declineCode != null && card != TestCard.CARD_AUTHENTICATION_REQUIRED) {
            throw Errors.precondition("card_declined", "The card was declined: " + card.declineCode + ".");
        }
        TestGatewayEntries.record(
                transaction,
                List.of(new TestGatewayEntryRecord(
                        merchant.id(), page.getId(), false, page.getAmount(), page.getCurrency(), null, null)));
        if (card == TestCard.CARD_DISPUTED) {
            new TestDisputes(database, merchant, realTime)
                    .open(transaction, page.getId(), page.getInvoiceId(), page.getAmount(), merchant.now());
        }
    }

    private TestGatewayPageRecord lock(Transaction transaction, UUID id) {
        return TestGatewayPages.lock(transaction, merchant.id(), id)
                .orElseThrow(() -> ApiException.notFound("page", "link"));
    }

    private String url(UUID id) {
        return links.url(merchant, Links.Kind.TEST_PAGE, id);
    }
}
