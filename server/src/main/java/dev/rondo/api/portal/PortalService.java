package dev.rondo.api.portal;

import dev.rondo.api.customers.OwnCards;
import dev.rondo.api.customers.OwnDetails;
import dev.rondo.billing.Refusal;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.billing.subscriptions.SubscriptionBooks;
import dev.rondo.db.Database;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.engine.CommandContext;
import dev.rondo.engine.Commands;
import dev.rondo.engine.Target;
import dev.rondo.platform.rpc.Allowance;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.CardTesting;
import dev.rondo.platform.rpc.Errors;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.store.Rows;
import dev.rondo.store.forms.PortalPolicy;
import dev.rondo.store.links.Links;
import dev.rondo.store.links.PortalTokens;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.MerchantRows;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.v1.MakePortalChangeRequest;
import dev.rondo.v1.PayPortalInvoiceRequest;
import dev.rondo.v1.Portal;
import dev.rondo.v1.PortalChange;
import dev.rondo.v1.PortalDone;
import dev.rondo.v1.PortalInvoice;
import dev.rondo.v1.PortalServiceGrpc;
import dev.rondo.v1.PreviewPortalChangeRequest;
import dev.rondo.v1.Redirect;
import dev.rondo.v1.SignInToken;
import dev.rondo.v1.UpdatePortalDetailsRequest;
import dev.rondo.wire.ApiException;
import java.time.Duration;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Every RPC of the portal. */
public final class PortalService implements Service {
    private static final Logger LOG = LoggerFactory.getLogger(PortalService.class);
    private static final PortalDone DONE = PortalDone.getDefaultInstance();

    /** Each writes events, and most of them mail. */
    private final Allowance changes = new Allowance(60, Duration.ofHours(1));

    private final Database database;
    private final Merchants merchants;
    private final Commands commands;
    private final Links links;
    private final OwnCards cards;
    private final OwnDetails details;
    private final CardTesting cardTesting;
    private final PortalAccounts accounts;

    public PortalService(
            Database database,
            Merchants merchants,
            Commands commands,
            Links links,
            OwnCards cards,
            OwnDetails details,
            CardTesting cardTesting) {
        this.database = database;
        this.merchants = merchants;
        this.commands = commands;
        this.links = links;
        this.cards = cards;
        this.details = details;
        this.cardTesting = cardTesting;
        this.accounts = new PortalAccounts(database, merchants, commands, links);
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return PortalServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(PortalServiceGrpc.getEnterPortalMethod(), (caller, request) -> enter(caller));
        routes.add(PortalServiceGrpc.getLeavePortalMethod(), (caller, request) -> leave(caller));
        routes.add(PortalServiceGrpc.getGetPortalMethod(), (caller, request) -> get(caller));
        routes.add(PortalServiceGrpc.getListPortalInvoicesMethod(), accounts::invoices);
        routes.add(PortalServiceGrpc.getPayPortalInvoiceMethod(), this::pay);
        routes.add(PortalServiceGrpc.getUpdatePortalDetailsMethod(), this::updateDetails);
        routes.add(PortalServiceGrpc.getAddPortalCardMethod(), (caller, request) -> addCard(caller));
        routes.add(PortalServiceGrpc.getUsePortalCardMethod(), (caller, request) -> {
            admit(caller, PortalPolicy::cards);
            cardTesting.count(caller);
            cards.useForAll(
                    caller.merchantId(), caller.pass().subjectId(), Inputs.id(request.getId(), "payment method", "id"));
            return DONE;
        });
        routes.add(PortalServiceGrpc.getRemovePortalCardMethod(), (caller, request) -> {
            admit(caller, PortalPolicy::cards);
            cards.removeUnused(
                    caller.merchantId(), caller.pass().subjectId(), Inputs.id(request.getId(), "payment method", "id"));
            return DONE;
        });
        routes.add(PortalServiceGrpc.getPreviewPortalChangeMethod(), this::preview);
        routes.add(PortalServiceGrpc.getMakePortalChangeMethod(), this::change);
        routes.add(
                PortalServiceGrpc.getActInPortalMethod(),
                (caller, request) -> onSubscription(
                        caller,
                        request.getId(),
                        (books, context) -> OwnActions.take(
                                request.getAction(),
                                books,
                                MerchantRows.portal(context.transaction(), caller.merchantId()),
                                context.now())));
    }

    private SignInToken enter(Caller caller) {
        return database.transaction(transaction -> PortalTokens.redeem(
                        transaction, caller.merchantId(), caller.pass().token(), merchants.realNow()))
                .map(session -> SignInToken.newBuilder()
                        .setToken(session.secret())
                        .setExpiresAt(Replies.time(session.expiresAt()))
                        .build())
                .orElseThrow(() -> new ApiException(
                        io.grpc.Status.Code.UNAUTHENTICATED, "invalid_link", "This link was already used."));
    }

    private PortalDone leave(Caller caller) {
        return database.autoCommit(transaction -> {
            PortalTokens.find(transaction, caller.merchantId(), caller.pass().token(), merchants.realNow())
                    .ifPresent(row -> Rows.delete(transaction, row));
            return DONE;
        });
    }

    private Portal get(Caller caller) {
        Merchant merchant = merchants.get(database, caller.merchantId());
        try {
            cards.refresh(merchant, caller.pass().subjectId());
        } catch (ApiException | Refusal e) {
            // The portal must open, to cancel for one, though the gateway is away. A worker takes the card in later.
            LOG.warn(
                    "A new card of customer {} could not be taken in: {}",
                    caller.pass().subjectId(),
                    e.getMessage());
        }
        return accounts.of(caller, merchant);
    }

    private PortalInvoice pay(Caller caller, PayPortalInvoiceRequest request) {
        var invoice = accounts.ownInvoice(caller, request.getId());
        cardTesting.count(caller);
        Merchant merchant = merchants.get(database, caller.merchantId());
        return commands.change(
                caller,
                Target.of(invoice),
                (books, context) -> books.collect(invoice.id(), null, context.now()),
                books -> accounts.view(merchant, books.ledger().get(invoice.id())));
    }

    private PortalDone updateDetails(Caller caller, UpdatePortalDetailsRequest request) {
        admit(caller, PortalPolicy::details);
        Merchant merchant = merchants.get(database, caller.merchantId());
        CustomerRecord customer = accounts.customer(caller);
        details.apply(merchant, customer, request.getDetails());
        customer.setUpdatedAt(merchant.now());
        Rows.save(database, customer);
        return DONE;
    }

    private Redirect addCard(Caller caller) {
        admit(caller, PortalPolicy::cards);
        cardTesting.count(caller);
        String currency = accounts.subscriptions(caller).stream()
                .findFirst()
                .map(Subscription::currency)
                .orElse("usd");
        return Redirect.newBuilder()
                .setUrl(cards.page(
                        merchants.get(database, caller.merchantId()),
                        accounts.customer(caller),
                        currency,
                        links.base() + "/portal"))
                .build();
    }

    private PortalChange preview(Caller caller, PreviewPortalChangeRequest request) {
        Target target = accounts.ownSubscription(caller, request.getId());
        return commands.inspect(
                caller,
                target,
                (books, context) -> OwnChange.of(books.at(target.subjectId()), request, context)
                        .view());
    }

    private PortalDone change(Caller caller, MakePortalChangeRequest request) {
        return onSubscription(caller, request.getChange().getId(), (books, context) -> {
            OwnChange change = OwnChange.of(books, request.getChange(), context);
            PortalChange priced = change.view();
            if (priced.getAmountDue() > request.getAmountDue()
                    || priced.getNext().getTotal() > request.getNextTotal()) {
                throw Errors.precondition("price_changed", "The price has changed since it was shown.");
            }
            return change.after();
        });
    }

    private PortalDone onSubscription(
            Caller caller, String id, BiFunction<SubscriptionBooks, CommandContext, SubscriptionBooks> command) {
        Target target = accounts.ownSubscription(caller, id);
        changes.take(target.customerId());
        return commands.change(
                caller,
                target,
                (books, context) -> books.change(target.subjectId(), it -> command.apply(it, context)),
                books -> DONE);
    }

    private void admit(Caller caller, Predicate<PortalPolicy> allows) {
        OwnActions.require(
                allows.test(database.autoCommit(transaction -> MerchantRows.portal(transaction, caller.merchantId()))));
        changes.take(caller.pass().subjectId());
    }
}
