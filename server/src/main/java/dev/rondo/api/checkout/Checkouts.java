package dev.rondo.api.checkout;

import static java.util.Objects.requireNonNullElse;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.api.customers.OwnCards;
import dev.rondo.billing.EventType;
import dev.rondo.billing.Refusal;
import dev.rondo.billing.receivables.Outcome;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.subscriptions.Status;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CheckoutSessionRecord;
import dev.rondo.engine.Bookkeeper;
import dev.rondo.engine.Charger;
import dev.rondo.engine.PagePayments;
import dev.rondo.gateways.CardPages;
import dev.rondo.gateways.Gateway;
import dev.rondo.gateways.Gateways;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.threads.Background;
import dev.rondo.platform.threads.Chore;
import dev.rondo.store.Rows;
import dev.rondo.store.customers.StoredCard;
import dev.rondo.store.events.EventLog;
import dev.rondo.store.links.Links;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.receivables.Invoices;
import dev.rondo.store.subscribers.CheckoutRows;
import dev.rondo.store.subscriptions.Subscriptions;
import dev.rondo.v1.CheckoutSession;
import dev.rondo.v1.Consent;
import dev.rondo.v1.Event;
import dev.rondo.wire.ApiException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Moves a checkout on from its consent: to the gateway's page, to a subscription, and to the outcome of its first payment. */
public final class Checkouts {
    static final String CARD_DECLINED = "card_declined";
    static final String PRICE_CHANGED = "price_changed";

    private static final Logger LOG = LoggerFactory.getLogger(Checkouts.class);

    /** One link must not let somebody try a list of stolen cards. */
    private static final int MOST_TRIES = 5;

    private static final Duration PAGE_LIFETIME = Duration.ofHours(1);
    private static final Duration BETWEEN_LOOKS = Duration.ofSeconds(30);

    private final Database database;
    private final Merchants merchants;
    private final Gateways gateways;
    private final Links links;
    private final EventLog log;
    private final PagePayments pagePayments;
    private final OwnCards cards;
    private final Enrolment enrolment;
    final Quotes quotes;

    public Checkouts(
            Database database,
            Merchants merchants,
            Gateways gateways,
            Links links,
            EventLog log,
            Bookkeeper keeper,
            Charger charger,
            PagePayments pagePayments,
            OwnCards cards) {
        this.database = database;
        this.merchants = merchants;
        this.gateways = gateways;
        this.links = links;
        this.log = log;
        this.pagePayments = pagePayments;
        this.cards = cards;
        this.enrolment = new Enrolment(database, keeper, charger);
        this.quotes = new Quotes(database, keeper);
    }

    /** Finishes the checkouts of those who closed the tab, and those that a crash cut short. */
    public Background chore() {
        return new Chore(
                "checkouts",
                4,
                () -> database.autoCommit(
                        transaction -> CheckoutRows.CHECKS.merchantsWithSome(transaction, merchants.realNow())),
                merchantId -> {
                    Optional<CheckoutSessionRecord> due = database.transaction(transaction ->
                            CheckoutRows.CHECKS.claim(transaction, merchantId, merchants.realNow(), BETWEEN_LOOKS));
                    due.ifPresent(row -> advance(merchants.get(database, merchantId), row.getId()));
                    return due.isPresent();
                });
    }

    /** Keeps the consent, and returns the address of the gateway's page; empty if there is none to go to. */
    Optional<String> confirm(Merchant merchant, CheckoutSessionRecord seen, Consent consent, boolean needsCard) {
        CheckoutSessionRecord row = edit(merchant, seen.getId(), it -> {
            boolean asSeen = CheckoutView.status(it, merchant.now()) == CheckoutSession.Status.STATUS_OPEN
                    && Quotes.request(it).build().equals(Quotes.request(seen).build())
                    && Objects.equals(it.getBillingDetails(), seen.getBillingDetails());
            if (asSeen && it.getSubscriptionId() == null) {
                it.setConsent(CheckoutRows.CONSENT.write(consent));
                it.setPageId(requireNonNullElse(it.getPageId(), NewIds.next()));
                it.setCheckAt(merchants.realNow().plus(BETWEEN_LOOKS));
            }
        });
        if (row.getPageId() != null && needsCard && !Outcome.AUTHENTICATION_REQUIRED.equals(row.getProblem())) {
            return Optional.of(row.getPageUrl() == null ? openPage(merchant, row) : row.getPageUrl());
        }
        enrolment.enrol(merchant, row, null);
        return paymentPage(merchant, row.getId());
    }

    /** The page on which the first payment is being made, if it is made on one. */
    Optional<String> paymentPage(Merchant merchant, UUID id) {
        return firstInvoice(read(merchant, id))
                .flatMap(first ->
                        pagePayments.page(merchant, first.invoice(), links.url(merchant, Links.Kind.CHECKOUT, id)));
    }

    /** Takes in what the gateway has to tell, and returns the checkout after that. Any number of callers may do so at once. */
    @CanIgnoreReturnValue
    CheckoutSessionRecord advance(Merchant merchant, UUID id) {
        CheckoutSessionRecord row = read(merchant, id);
        if (row.getPageId() != null) {
            checkPage(merchant, row);
            row = read(merchant, id);
        }
        if (row.getStatus().equals(CheckoutRows.OPEN) && row.getSubscriptionId() != null) {
            firstInvoice(row).ifPresent(first -> pagePayments.refresh(merchant, first.invoice()));
            conclude(merchant, row);
            row = read(merchant, id);
        }
        return row;
    }

    Optional<Receivable> firstInvoice(CheckoutSessionRecord row) {
        return row.getSubscriptionId() == null
                ? Optional.empty()
                : database.snapshot(transaction -> latestInvoice(transaction, row, subscription(transaction, row)));
    }

    @CanIgnoreReturnValue
    CheckoutSessionRecord edit(Merchant merchant, UUID id, Consumer<CheckoutSessionRecord> change) {
        return database.transaction(transaction -> {
            CheckoutSessionRecord row = CheckoutRows.lock(transaction, merchant.id(), id);
            change.accept(row);
            Rows.update(transaction, row);
            return row;
        });
    }

    /** Whatever is done on that page from now on leads to nothing. It only saves a card, so no money is lost. */
    static void dropPage(CheckoutSessionRecord row) {
        row.setPageId(null);
        row.setPageReference(null);
        row.setPageUrl(null);
        row.setCheckAt(null);
    }

    /** Why an offer no longer stands, in the words of {@code Checkout.problem}. Anything but a refusal is thrown on. */
    static String problemOf(RuntimeException failure) {
        if (failure instanceof ApiException refusal && refusal.status() == io.grpc.Status.Code.INVALID_ARGUMENT) {
            return Offers.COUPON.equals(refusal.param()) ? "coupon_refused" : "unavailable";
        }
        if (failure instanceof Refusal) {
            return "unavailable";
        }
        throw failure;
    }

    private String openPage(Merchant merchant, CheckoutSessionRecord row) {
        CardPages.Visit visit = database.autoCommit(transaction -> new CardPages.Visit(
                row.getPageId(),
                Gateway.Owner.of(transaction, Quotes.customer(transaction, row, merchant.now())),
                Offers.plan(transaction, merchant.id(), row.getPlanId().toString(), null)
                        .currency(),
                links.url(merchant, Links.Kind.CHECKOUT, row.getId()),
                null));
        CardPages.Page page = gateways.of(merchant).pages().open(visit);
        ifSamePage(merchant, row, it -> {
            it.setPageReference(page.reference());
            it.setPageUrl(page.url());
        });
        return page.url();
    }

    private void checkPage(Merchant merchant, CheckoutSessionRecord row) {
        boolean old = NewIds.madeAt(row.getPageId()).plus(PAGE_LIFETIME).isBefore(merchants.realNow())
                || !merchant.now().isBefore(row.getExpiresAt());
        if (row.getPageReference() == null && !old) {
            return;
        }
        CardPages.Finding finding = row.getPageReference() == null
                ? CardPages.Finding.ABANDONED
                : gateways.of(merchant).pages().look(row.getPageId(), row.getPageReference(), old);
        if (finding.url() != null) {
            return;
        }
        String problem = finding.card() == null ? row.getProblem() : tryToEnrol(merchant, row, finding.card());
        ifSamePage(merchant, row, it -> {
            dropPage(it);
            it.setProblem(problem);
        });
    }

    /** Returns why not, if it did not. */
    private @Nullable String tryToEnrol(Merchant merchant, CheckoutSessionRecord row, StoredCard card) {
        Consent consent = CheckoutRows.CONSENT.read(row.getConsent());
        try {
            if (!Quotes.within(quotes.of(merchant, row), consent.getAmountDue(), consent.getRecurringAmount())) {
                return PRICE_CHANGED;
            }
            enrolment.enrol(merchant, row, card);
            return null;
        } catch (RuntimeException e) {
            String problem = problemOf(e);
            LOG.info("Checkout {} made no subscription: {}", row.getId(), problem);
            return problem;
        }
    }

    private void conclude(Merchant merchant, CheckoutSessionRecord row) {
        var standing = database.snapshot(transaction -> {
            Subscription subscription = subscription(transaction, row);
            return Map.entry(
                    subscription.status(),
                    latestInvoice(transaction, row, subscription)
                            .map(Receivable::payments)
                            .orElse(List.of()));
        });
        List<Payment> payments = standing.getValue();
        if (standing.getKey() == Status.FAILED) {
            fail(
                    merchant,
                    row,
                    payments.isEmpty()
                            ? null
                            : payments.get(payments.size() - 1).code());
        } else if (standing.getKey() != Status.PENDING_ACTIVATION
                || payments.stream().anyMatch(it -> it.unsettled() && it.inTransit())) {
            complete(merchant, row);
        }
    }

    /** The card goes first, since after the row has changed nothing would come back for it. */
    private void fail(Merchant merchant, CheckoutSessionRecord row, @Nullable String code) {
        if (row.getPaymentMethodId() != null) {
            cards.forget(merchant.id(), row.getCustomerId(), row.getPaymentMethodId());
        }
        boolean needsHolder = Outcome.AUTHENTICATION_REQUIRED.equals(code) || Outcome.ABANDONED.equals(code);
        edit(merchant, row.getId(), it -> {
            if (row.getSubscriptionId().equals(it.getSubscriptionId())) {
                it.setSubscriptionId(null);
                it.setPaymentMethodId(null);
                it.setCheckAt(null);
                it.setProblem(needsHolder ? Outcome.AUTHENTICATION_REQUIRED : CARD_DECLINED);
                it.setStatus(it.getTries() < MOST_TRIES ? CheckoutRows.OPEN : CheckoutRows.EXPIRED);
            }
        });
    }

    private void complete(Merchant merchant, CheckoutSessionRecord asRead) {
        database.transaction(transaction -> {
            CheckoutSessionRecord row = CheckoutRows.lock(transaction, merchant.id(), asRead.getId());
            if (row.getStatus().equals(CheckoutRows.OPEN)
                    && asRead.getSubscriptionId().equals(row.getSubscriptionId())) {
                row.setStatus(CheckoutRows.COMPLETED);
                row.setProblem(null);
                row.setCheckAt(null);
                Rows.update(transaction, row);
                var data = Event.Data.newBuilder().setCheckoutSession(CheckoutView.of(row, merchant, links));
                log.append(
                        transaction,
                        merchant.id(),
                        List.of(new EventLog.Entry(
                                EventType.CHECKOUT_COMPLETED.wireName(),
                                merchant.now(),
                                row.getSubscriptionId(),
                                row.getCustomerId(),
                                data.build())));
            }
            return row;
        });
    }

    private void ifSamePage(Merchant merchant, CheckoutSessionRecord asRead, Consumer<CheckoutSessionRecord> change) {
        edit(merchant, asRead.getId(), row -> {
            if (asRead.getPageId().equals(row.getPageId())) {
                change.accept(row);
            }
        });
    }

    CheckoutSessionRecord read(Merchant merchant, UUID id) {
        return database.autoCommit(transaction -> CheckoutRows.get(transaction, merchant.id(), id));
    }

    private static Subscription subscription(Transaction transaction, CheckoutSessionRecord row) {
        return Subscriptions.read(Subscriptions.find(transaction, row.getMerchantId(), List.of(row.getSubscriptionId()))
                .get(0));
    }

    private static Optional<Receivable> latestInvoice(
            Transaction transaction, CheckoutSessionRecord row, Subscription subscription) {
        return Invoices.find(
                        transaction,
                        row.getMerchantId(),
                        Stream.ofNullable(subscription.latestInvoiceId()).toList())
                .stream()
                .findFirst();
    }
}
