package dev.rondo.api.portal;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.api.catalog.Plans;
import dev.rondo.api.customers.CustomerViews;
import dev.rondo.api.customers.OwnCards;
import dev.rondo.api.customers.OwnDetails;
import dev.rondo.api.invoices.InvoiceView;
import dev.rondo.api.settings.SubscriberSettings;
import dev.rondo.api.subscriptions.SubscriptionView;
import dev.rondo.billing.Refusal;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.subscriptions.Status;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.db.Database;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.db.schema.tables.records.PortalTokenRecord;
import dev.rondo.engine.Commands;
import dev.rondo.engine.Target;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.store.Span;
import dev.rondo.store.customers.Customers;
import dev.rondo.store.forms.PortalPolicy;
import dev.rondo.store.links.Links;
import dev.rondo.store.links.PortalTokens;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.MerchantRows;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.receivables.InvoiceQueries;
import dev.rondo.store.receivables.Invoices;
import dev.rondo.store.subscriptions.Subscriptions;
import dev.rondo.v1.ListPortalInvoicesRequest;
import dev.rondo.v1.ListPortalInvoicesResponse;
import dev.rondo.v1.Plan;
import dev.rondo.v1.Portal;
import dev.rondo.v1.PortalInvoice;
import dev.rondo.v1.PortalSubscription;
import dev.rondo.wire.ApiException;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;

/** Reads a customer's account for the portal. */
final class PortalAccounts {
    private static final int MOST_SUBSCRIPTIONS = 50;

    private final Database database;
    private final Merchants merchants;
    private final Commands commands;
    private final Links links;

    PortalAccounts(Database database, Merchants merchants, Commands commands, Links links) {
        this.database = database;
        this.merchants = merchants;
        this.commands = commands;
        this.links = links;
    }

    Portal of(Caller caller, Merchant merchant) {
        CustomerRecord customer = customer(caller);
        PortalPolicy policy = database.autoCommit(transaction -> MerchantRows.portal(transaction, merchant.id()));
        var portal = Portal.newBuilder()
                .setEmail(customer.getEmail())
                .setDetails(OwnDetails.of(customer))
                .setTaxIdUnconfirmed(OwnDetails.taxIdUnconfirmed(customer))
                .setSettings(SubscriberSettings.view(policy));
        List<Plan> onOffer = database.autoCommit(transaction -> {
            portal.addAllPaymentMethods(OwnCards.of(transaction, customer))
                    .putAllCreditBalance(CustomerViews.of(transaction, merchant.id(), List.of(customer))
                            .get(0)
                            .getCreditBalanceMap());
            PortalTokens.find(transaction, merchant.id(), caller.pass().token(), merchants.realNow())
                    .map(PortalTokenRecord::getReturnUrl)
                    .ifPresent(portal::setReturnUrl);
            Map<UUID, Plan> plans = Plans.views(transaction, merchant.id(), policy.planIds());
            return policy.planIds().stream()
                    .flatMap(id -> Stream.ofNullable(plans.get(id)))
                    .filter(Plan::getActive)
                    .toList();
        });
        subscriptions(caller)
                .forEach(
                        subscription -> portal.addSubscriptions(view(caller, merchant, subscription, policy, onOffer)));
        return portal.build();
    }

    /** Those that run first, and then the newest. One that never began is left out. */
    List<Subscription> subscriptions(Caller caller) {
        return database
                .autoCommit(transaction -> Subscriptions.ofCustomers(
                        transaction, caller.merchantId(), List.of(caller.pass().subjectId())))
                .stream()
                .map(Subscriptions::read)
                .filter(it -> it.status() != Status.FAILED)
                .sorted(Comparator.comparing((Subscription it) -> it.status().ended())
                        .thenComparing(Subscription::id, Comparator.reverseOrder()))
                .limit(MOST_SUBSCRIPTIONS)
                .toList();
    }

    ListPortalInvoicesResponse invoices(Caller caller, ListPortalInvoicesRequest request) {
        Stream.of(request.getStartingAfter(), request.getEndingBefore())
                .filter(id -> !id.isEmpty())
                .forEach(id -> ownInvoice(caller, id));
        Set<Receivable.State> states = request.getOpen() ? EnumSet.of(Receivable.State.OPEN) : Set.of();
        return database.snapshot(transaction -> {
            Merchant merchant = merchants.get(transaction, caller.merchantId());
            var page = InvoiceQueries.list(
                    transaction,
                    merchant.id(),
                    request,
                    new InvoiceQueries.Filter(null, caller.pass().subjectId(), states, new Span(null, null)));
            Map<UUID, Receivable> found = Invoices.byId(transaction, merchant.id(), page.rows());
            return ListPortalInvoicesResponse.newBuilder()
                    .addAllData(page.map(id -> requireNonNull(found.get(id))).stream()
                            // A first invoice that was withdrawn with its sign-up never reached the customer.
                            .filter(it -> it.state() != Receivable.State.VOID
                                    || !it.creditNotes().isEmpty())
                            .map(it -> view(merchant, it))
                            .toList())
                    .setHasMore(page.hasMore())
                    .setCursors(page.cursors())
                    .build();
        });
    }

    PortalInvoice view(Merchant merchant, Receivable receivable) {
        return PortalInvoice.newBuilder()
                .setInvoice(InvoiceView.of(receivable))
                .setUrl(links.url(merchant, Links.Kind.INVOICE, receivable.id()))
                .build();
    }

    CustomerRecord customer(Caller caller) {
        return database.autoCommit(transaction -> Customers.get(
                transaction, caller.merchantId(), caller.pass().subjectId().toString(), "link"));
    }

    Target ownSubscription(Caller caller, String id) {
        Target target = commands.subscription(caller, id, "id");
        if (!target.customerId().equals(caller.pass().subjectId())) {
            throw ApiException.notFound("subscription", "id");
        }
        return target;
    }

    @CanIgnoreReturnValue
    dev.rondo.billing.invoicing.Invoice ownInvoice(Caller caller, String id) {
        var invoice = commands.invoice(caller, id, "id");
        if (!invoice.customerId().equals(caller.pass().subjectId())) {
            throw ApiException.notFound("invoice", "id");
        }
        return invoice;
    }

    /** While a payment's answer keeps the books from being read as of now, it is shown as stored, with nothing to do. */
    private PortalSubscription view(
            Caller caller, Merchant merchant, Subscription subscription, PortalPolicy policy, List<Plan> onOffer) {
        try {
            if (!subscription.status().ended()) {
                return commands.inspect(
                        caller,
                        new Target(subscription.customerId(), subscription.id()),
                        (books, context) -> PortalView.of(books.at(subscription.id()), context, policy, onOffer));
            }
        } catch (Refusal refusal) {
            if (refusal.reason() != Refusal.Reason.PAYMENT_PENDING) {
                throw refusal;
            }
        }
        return PortalSubscription.newBuilder()
                .setSubscription(PortalView.withoutNotes(SubscriptionView.of(subscription, null, merchant.zone())))
                .build();
    }
}
