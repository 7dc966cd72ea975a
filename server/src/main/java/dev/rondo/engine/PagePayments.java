package dev.rondo.engine;

import static java.util.Objects.requireNonNullElse;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.receivables.Card;
import dev.rondo.billing.receivables.Outcome;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Payments;
import dev.rondo.billing.subscriptions.CardChanges;
import dev.rondo.billing.subscriptions.CustomerBooks;
import dev.rondo.db.Database;
import dev.rondo.db.schema.tables.records.AttemptRecord;
import dev.rondo.db.schema.tables.records.PaymentMethodRecord;
import dev.rondo.gateways.CardPages;
import dev.rondo.gateways.Gateway;
import dev.rondo.gateways.Gateways;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.threads.Background;
import dev.rondo.platform.threads.Chore;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.customers.Customers;
import dev.rondo.store.customers.StoredCard;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.receivables.Attempts;
import dev.rondo.wire.ApiException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sees through the charges that customers make on the gateway's page. The attempt is committed first, and its page's address
 * is given out only once the page's reference is committed too. So an attempt with no reference can't have been paid, and one
 * with a reference ends only on the gateway's word that its page has.
 */
public final class PagePayments {
    private static final Logger LOG = LoggerFactory.getLogger(PagePayments.class);

    /** How long a page may hold up dunning, in real time and on the merchant's clock. */
    private static final Duration PAGE_LIFETIME = Duration.ofMinutes(30);

    private static final Duration BETWEEN_LOOKS = Duration.ofMinutes(1);

    private final Database database;
    private final Merchants merchants;
    private final Bookkeeper keeper;
    private final Charger charger;
    private final Gateways gateways;

    public PagePayments(Database database, Merchants merchants, Bookkeeper keeper, Charger charger, Gateways gateways) {
        this.database = database;
        this.merchants = merchants;
        this.keeper = keeper;
        this.charger = charger;
        this.gateways = gateways;
    }

    public Background chore() {
        return new Chore(
                "page-payments",
                4,
                () -> database.autoCommit(
                        transaction -> Attempts.ATTENDED.merchantsWithSome(transaction, keeper.realNow())),
                this::checkNext);
    }

    /** The address of the page for the invoice's attended attempt; empty if it has none, or no longer. */
    public Optional<String> page(Merchant merchant, Invoice invoice, String returnUrl) {
        return attemptOn(merchant, invoice)
                .flatMap(attempt -> attempt.getGatewayReference() == null
                        ? open(merchant, invoice, attempt, returnUrl)
                        : check(merchant, attempt, false));
    }

    /** Takes in what has become of the invoice's page, if it has one. */
    public void refresh(Merchant merchant, Invoice invoice) {
        attemptOn(merchant, invoice)
                .filter(attempt -> attempt.getGatewayReference() != null)
                .ifPresent(attempt -> tryCheck(merchant, attempt, false));
    }

    /** After a test clock has moved, which may have ended some pages' time. */
    public void catchUp(Merchant merchant) {
        attended(merchant, null).stream()
                .filter(attempt -> overdue(merchant, attempt))
                .forEach(attempt -> tryCheck(merchant, attempt, true));
    }

    /** Closes the pages that stand in the way of a command on this subject, or on the customer as a whole. */
    void interrupt(UUID merchantId, Target target) {
        Merchant merchant = merchants.get(database, merchantId);
        attended(merchant, target.customerId()).stream()
                .filter(attempt -> target.subjectId().equals(target.customerId())
                        || target.subjectId().equals(attempt.getSubjectId()))
                .forEach(attempt -> tryCheck(merchant, attempt, true));
    }

    private boolean checkNext(UUID merchantId) {
        Optional<AttemptRecord> due = database.transaction(
                transaction -> Attempts.ATTENDED.claim(transaction, merchantId, keeper.realNow(), BETWEEN_LOOKS));
        due.ifPresent(attempt -> {
            Merchant merchant = merchants.get(database, merchantId);
            if (!tryCheck(merchant, attempt, false)) {
                // Counted like any unclear answer, so that it comes before a person if it lasts.
                answer(merchant, attempt, Outcome.unknown(null, "gateway_unavailable"), null);
            }
        });
        return due.isPresent();
    }

    private Optional<String> open(Merchant merchant, Invoice invoice, AttemptRecord attempt, String returnUrl) {
        Gateway.Owner owner = database.autoCommit(transaction -> Gateway.Owner.of(
                transaction,
                Customers.find(transaction, merchant.id(), List.of(invoice.customerId()))
                        .get(0)));
        var charge = new CardPages.Charge(
                invoice.id(),
                attempt.getAmount(),
                merchant.name() + " " + invoice.letterhead().prefix() + invoice.number(),
                !invoice.sent());
        CardPages.Page page;
        try {
            page = gateways.of(merchant)
                    .pages()
                    .open(new CardPages.Visit(attempt.getId(), owner, invoice.currency(), returnUrl, charge));
        } catch (ApiException e) {
            answer(merchant, attempt, Outcome.failed(Outcome.ABANDONED), null);
            throw e;
        }
        return answer(merchant, attempt, Outcome.onPage(page.reference()), null)
                ? Optional.of(page.url())
                : Optional.empty();
    }

    @CanIgnoreReturnValue
    private boolean tryCheck(Merchant merchant, AttemptRecord attempt, boolean close) {
        try {
            check(merchant, attempt, close);
            return true;
        } catch (ApiException e) {
            LOG.warn("The page of payment {} could not be looked at: {}", attempt.getId(), e.getMessage());
            return false;
        }
    }

    /** Returns the page's address if it is still open. */
    @CanIgnoreReturnValue
    private Optional<String> check(Merchant merchant, AttemptRecord attempt, boolean close) {
        CardPages.Finding finding = attempt.getGatewayReference() == null
                ? CardPages.Finding.ABANDONED
                : gateways.of(merchant)
                        .pages()
                        .look(attempt.getId(), attempt.getGatewayReference(), close || overdue(merchant, attempt));
        if (finding.url() == null) {
            answer(
                    merchant,
                    attempt,
                    requireNonNullElse(finding.outcome(), Outcome.failed(Outcome.ABANDONED)),
                    finding.card());
        }
        return Optional.ofNullable(finding.url());
    }

    /** Returns false, having changed nothing, if the attempt is no longer as it was read. */
    @CanIgnoreReturnValue
    private boolean answer(Merchant merchant, AttemptRecord attempt, Outcome outcome, @Nullable StoredCard card) {
        UUID customerId = attempt.getCustomerId();
        UUID invoiceId = attempt.getInvoiceId();
        return database.transaction(transaction -> {
            BooksBatch batch = keeper.lockAll(
                    transaction, merchant, new Target(customerId, attempt.getSubjectId(), Set.of(invoiceId)));
            // A page that was opened since the attempt was read may be paid yet, whatever was found before.
            boolean current = batch.get(customerId)
                    .underWay(invoiceId, attempt.getId())
                    .filter(Payment::attended)
                    .filter(it -> Objects.equals(it.reference(), attempt.getGatewayReference())
                            || Objects.equals(it.reference(), outcome.reference()))
                    .isPresent();
            if (current) {
                var context = new CommandContext(transaction, merchant, merchant.now());
                batch.change(
                        customerId,
                        context.now(),
                        books -> card == null
                                ? books.answer(invoiceId, attempt.getId(), outcome, context.now())
                                : withCard(books, context, attempt, outcome, card));
                List<Dispatch> next = batch.save();
                transaction.afterCommit(() -> charger.collectUnattended(merchant, next));
            }
            return current;
        });
    }

    /** The card takes over, unless the invoice was one that is sent. Then its row is kept only for refunds. */
    private static CustomerBooks withCard(
            CustomerBooks before, CommandContext context, AttemptRecord attempt, Outcome outcome, StoredCard stored) {
        UUID invoiceId = attempt.getInvoiceId();
        boolean takesOver = !before.ledger().get(invoiceId).invoice().sent()
                && (outcome.state() == Payment.State.PAID || outcome.state() == Payment.State.UNKNOWN);
        PaymentMethodRecord row =
                Cards.newRow(attempt.getMerchantId(), NewIds.next(), attempt.getCustomerId(), stored, context.now());
        row.setRemovedAt(takesOver ? null : context.now());
        Card card = Cards.add(context.transaction(), row);
        CustomerBooks books = before.post(it -> Payments.madeWith(it, invoiceId, card))
                .answer(invoiceId, attempt.getId(), outcome, context.now());
        if (!takesOver) {
            return books;
        }
        Customers.setDefaultCard(
                context.transaction(), attempt.getMerchantId(), attempt.getCustomerId(), card.id(), context.now());
        return CardChanges.moveTo(books, card, Set.of(attempt.getSubjectId()), context.now());
    }

    private boolean overdue(Merchant merchant, AttemptRecord attempt) {
        return !merchant.now().isBefore(attempt.getAttemptedAt().plus(PAGE_LIFETIME))
                || !keeper.realNow().isBefore(NewIds.madeAt(attempt.getId()).plus(PAGE_LIFETIME));
    }

    private Optional<AttemptRecord> attemptOn(Merchant merchant, Invoice invoice) {
        return attended(merchant, invoice.customerId()).stream()
                .filter(it -> it.getInvoiceId().equals(invoice.id()))
                .findFirst();
    }

    private List<AttemptRecord> attended(Merchant merchant, @Nullable UUID customerId) {
        return database.autoCommit(transaction -> Attempts.attended(transaction, merchant.id(), customerId));
    }
}
