package dev.rondo.api.requests;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.Empty;
import dev.rondo.api.portal.OwnActions;
import dev.rondo.billing.Refusal;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.billing.subscriptions.SubscriptionBooks;
import dev.rondo.db.Database;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.db.schema.tables.records.SubscriberRequestRecord;
import dev.rondo.delivery.mail.Letter;
import dev.rondo.delivery.mail.Letters;
import dev.rondo.engine.Commands;
import dev.rondo.engine.Target;
import dev.rondo.platform.rpc.Allowance;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.platform.threads.Background;
import dev.rondo.platform.threads.Chore;
import dev.rondo.store.Rows;
import dev.rondo.store.Span;
import dev.rondo.store.customers.Customers;
import dev.rondo.store.links.Links;
import dev.rondo.store.links.PortalTokens;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.receivables.InvoiceQueries;
import dev.rondo.store.receivables.Invoices;
import dev.rondo.store.subscribers.RequestRows;
import dev.rondo.store.subscriptions.Subscriptions;
import dev.rondo.v1.EmailKind;
import dev.rondo.v1.ListInvoicesRequest;
import dev.rondo.v1.Notice;
import dev.rondo.wire.Ids;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Acts on what came through the forms. Anybody can type another's address, so Rondo does by itself only what the customer is
 * told of and can undo: it stops one subscription from renewing. All else is left to a person.
 */
public final class Requests {
    private static final Logger LOG = LoggerFactory.getLogger(Requests.class);
    private static final Duration LEASE = Duration.ofSeconds(30);
    private static final Duration LINK_LIFETIME = Duration.ofHours(1);
    private static final int MOST_ACCOUNTS = 5;

    /** Mail to addresses that no customer has, for each merchant. */
    private final Allowance toStrangers = new Allowance(50, Duration.ofHours(1));

    private final Database database;
    private final Merchants merchants;
    private final Commands commands;
    private final Letters letters;
    private final Links links;

    public Requests(Database database, Merchants merchants, Commands commands, Letters letters, Links links) {
        this.database = database;
        this.merchants = merchants;
        this.commands = commands;
        this.letters = letters;
        this.links = links;
    }

    public Background chore() {
        return new Chore(
                "subscriber-requests",
                2,
                () -> database.autoCommit(
                        transaction -> RequestRows.CHECKS.merchantsWithSome(transaction, merchants.realNow())),
                this::actOnNext);
    }

    /** Before a test clock moves, so that a cancellation is not overtaken by the renewal that it is to stop. */
    public void catchUp(UUID merchantId) {
        for (boolean more = true; more; ) {
            more = actOnNext(merchantId);
        }
    }

    private boolean actOnNext(UUID merchantId) {
        Optional<SubscriberRequestRecord> due = database.transaction(
                transaction -> RequestRows.CHECKS.claim(transaction, merchantId, merchants.realNow(), LEASE));
        due.ifPresent(row -> {
            Merchant merchant = merchants.get(database, merchantId);
            List<CustomerRecord> customers = database.autoCommit(transaction -> Customers.withEmails(
                    transaction, merchantId, List.of(row.getEmail().toLowerCase(Locale.ROOT))));
            if (row.getKind().equals(RequestRows.PORTAL_LINK)) {
                mailLinks(merchant, row, customers);
            } else {
                cancel(merchant, row, customers);
            }
        });
        return due.isPresent();
    }

    /** One message for each account under the address, those with a subscription that runs first. */
    private void mailLinks(Merchant merchant, SubscriberRequestRecord row, List<CustomerRecord> customers) {
        Set<UUID> subscribed = subscriptions(merchant, customers).stream()
                .filter(it -> !it.status().ended())
                .map(Subscription::customerId)
                .collect(Collectors.toSet());
        List<UUID> accounts = customers.stream()
                .map(CustomerRecord::getId)
                .filter(id -> subscribed.isEmpty() || subscribed.contains(id))
                .sorted(Comparator.reverseOrder())
                .limit(MOST_ACCOUNTS)
                .toList();
        database.transaction(transaction -> {
            if (Rows.delete(transaction, row)) {
                letters.post(
                        transaction,
                        merchant,
                        accounts.stream()
                                .map(id -> {
                                    String token = PortalTokens.link(
                                            transaction,
                                            merchant.id(),
                                            id,
                                            null,
                                            merchants.realNow().plus(LINK_LIFETIME));
                                    return Letter.to(
                                            id,
                                            row.getId() + " " + id,
                                            Notice.newBuilder()
                                                    .setKind(EmailKind.EMAIL_KIND_PORTAL_LINK)
                                                    .setUrl(links.mailedEntryUrl(token)));
                                })
                                .toList());
            }
            return row;
        });
    }

    private void cancel(Merchant merchant, SubscriberRequestRecord row, List<CustomerRecord> customers) {
        List<Subscription> meant = subscriptions(merchant, customers).stream()
                .filter(it -> !it.status().ended())
                .toList();
        if (meant.size() > 1) {
            meant = meant.stream()
                    .filter(it -> named(merchant, it, requireNonNullElse(row.getReference(), "")))
                    .toList();
        }
        Subscription only = meant.size() == 1 ? meant.get(0) : null;
        boolean stopped = only != null && stopRenewing(merchant, only);
        boolean withdrawal = row.getKind().equals(RequestRows.WITHDRAWAL);
        row.setCustomerId(
                only != null
                        ? only.customerId()
                        : customers.isEmpty()
                                ? null
                                : customers.get(customers.size() - 1).getId());
        row.setSubscriptionId(stopped ? requireNonNull(only).id() : null);
        // A message may ask for another date, so a person reads it.
        row.setStatus(
                stopped && !withdrawal && row.getMessage() == null
                        ? RequestRows.CARRIED_OUT
                        : RequestRows.NEEDS_ATTENTION);
        row.setCheckAt(null);

        // Nothing that the sender typed is in it, or the form would carry anybody's words to any address.
        var notice = Notice.newBuilder()
                .setKind(EmailKind.EMAIL_KIND_REQUEST_RECEIVED)
                .setDate(Replies.time(row.getCreatedAt()))
                .setVariant(withdrawal ? Notice.Variant.VARIANT_WITHDRAWAL : Notice.Variant.VARIANT_UNSPECIFIED)
                .setTopic(stopped ? requireNonNull(only).price().plan().name() : "");
        List<Letter> confirmation = row.getCustomerId() != null
                ? List.of(Letter.to(row.getCustomerId(), row.getId().toString(), notice))
                : toStrangers.tryTake(merchant.id())
                        ? List.of(Letter.toStranger(
                                row.getEmail(),
                                requireNonNullElse(row.getLocale(), ""),
                                row.getId().toString(),
                                notice))
                        : List.of();
        database.transaction(transaction -> {
            Rows.update(transaction, row);
            letters.post(transaction, merchant, confirmation);
            return row;
        });
    }

    /** Returns whether it ends now by itself. One whose cancellation would end it at once, and for good, is left alone. */
    private boolean stopRenewing(Merchant merchant, Subscription subscription) {
        try {
            commands.change(
                    Caller.onBehalfOf(merchant.id()),
                    new Target(subscription.customerId(), subscription.id()),
                    (books, context) -> books.change(subscription.id(), it -> {
                        SubscriptionBooks after =
                                OwnActions.renews(it.subscription()) ? OwnActions.cancel(it, context.now()) : it;
                        if (after.status().ended()) {
                            throw new Refusal(
                                    Refusal.Reason.SUBSCRIPTION_NOT_MODIFIABLE, "It has no paid time to run out.");
                        }
                        return after;
                    }),
                    books -> Empty.getDefaultInstance());
            return true;
        } catch (RuntimeException e) {
            if (Database.unavailable(e)) {
                throw e;
            }
            LOG.info("A cancellation of {} is left to a person: {}", subscription.id(), e.getMessage());
            return false;
        }
    }

    private boolean named(Merchant merchant, Subscription subscription, String reference) {
        var plan = subscription.price().plan();
        if (reference.equalsIgnoreCase(plan.name())
                || reference.equalsIgnoreCase(plan.code())
                || Ids.parse(reference).filter(subscription.id()::equals).isPresent()) {
            return true;
        }
        var latest = ListInvoicesRequest.newBuilder().setLimit(100).build();
        return database
                .autoCommit(transaction -> Invoices.documents(
                        transaction,
                        merchant.id(),
                        InvoiceQueries.list(
                                        transaction,
                                        merchant.id(),
                                        latest,
                                        new InvoiceQueries.Filter(
                                                subscription.id(), null, Set.of(), new Span(null, null)))
                                .rows()))
                .values()
                .stream()
                .anyMatch(it -> reference.equalsIgnoreCase(it.letterhead().prefix() + it.number()));
    }

    private List<Subscription> subscriptions(Merchant merchant, List<CustomerRecord> customers) {
        return database
                .autoCommit(transaction -> Subscriptions.ofCustomers(
                        transaction,
                        merchant.id(),
                        customers.stream().map(CustomerRecord::getId).toList()))
                .stream()
                .map(Subscriptions::read)
                .toList();
    }
}
