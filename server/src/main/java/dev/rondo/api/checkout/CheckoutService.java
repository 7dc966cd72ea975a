package dev.rondo.api.checkout;

import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CheckoutSessionRecord;
import dev.rondo.db.schema.tables.records.PaymentLinkRecord;
import dev.rondo.engine.Bookkeeper;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Errors;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.platform.rpc.Writes;
import dev.rondo.store.Rows;
import dev.rondo.store.links.Links;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.subscribers.CheckoutRows;
import dev.rondo.v1.CheckoutServiceGrpc;
import dev.rondo.v1.CheckoutSession;
import dev.rondo.v1.CreateCheckoutSessionRequest;
import dev.rondo.v1.CreatePaymentLinkRequest;
import dev.rondo.v1.ExpireCheckoutSessionRequest;
import dev.rondo.v1.ListCheckoutSessionsRequest;
import dev.rondo.v1.ListCheckoutSessionsResponse;
import dev.rondo.v1.ListPaymentLinksRequest;
import dev.rondo.v1.ListPaymentLinksResponse;
import dev.rondo.v1.PaymentLink;
import dev.rondo.v1.UpdatePaymentLinkRequest;
import java.util.UUID;

/** The merchant's side of checkouts and payment links. */
public final class CheckoutService implements Service {
    private final Database database;
    private final Writes writes;
    private final Merchants merchants;
    private final Links links;
    private final Quotes quotes;

    public CheckoutService(Database database, Writes writes, Merchants merchants, Links links, Bookkeeper keeper) {
        this.database = database;
        this.writes = writes;
        this.merchants = merchants;
        this.links = links;
        this.quotes = new Quotes(database, keeper);
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return CheckoutServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(
                CheckoutServiceGrpc.getCreateCheckoutSessionMethod(),
                (caller, request) -> writes.<CheckoutSession>replay(caller).orElseGet(() -> create(caller, request)));
        routes.add(
                CheckoutServiceGrpc.getGetCheckoutSessionMethod(),
                (caller, request) -> database.autoCommit(transaction -> view(
                        transaction,
                        CheckoutRows.get(
                                transaction,
                                caller.merchantId(),
                                Inputs.id(request.getId(), "checkout session", "id")))));
        routes.add(CheckoutServiceGrpc.getListCheckoutSessionsMethod(), this::list);
        routes.add(CheckoutServiceGrpc.getExpireCheckoutSessionMethod(), this::expire);
        routes.add(CheckoutServiceGrpc.getCreatePaymentLinkMethod(), this::createLink);
        routes.add(
                CheckoutServiceGrpc.getGetPaymentLinkMethod(),
                (caller, request) -> database.autoCommit(transaction -> view(
                        link(transaction, caller, request.getId()), merchants.get(transaction, caller.merchantId()))));
        routes.add(CheckoutServiceGrpc.getListPaymentLinksMethod(), this::listLinks);
        routes.add(CheckoutServiceGrpc.getUpdatePaymentLinkMethod(), this::updateLink);
    }

    private CheckoutSession create(Caller caller, CreateCheckoutSessionRequest request) {
        Merchant merchant = merchants.get(database, caller.merchantId());
        CheckoutSessionRecord row = database.autoCommit(transaction -> Offers.read(transaction, merchant, request));
        // The merchant hears of a wrong coupon or seat now, and not its visitor later.
        var unused = quotes.of(merchant, row);
        return writes.commit(caller, transaction -> {
            Rows.insert(transaction, row);
            return CheckoutView.of(row, merchant, links);
        });
    }

    private ListCheckoutSessionsResponse list(Caller caller, ListCheckoutSessionsRequest request) {
        Merchant merchant = merchants.get(database, caller.merchantId());
        var page = database.autoCommit(transaction -> CheckoutRows.list(
                transaction,
                merchant.id(),
                request,
                Inputs.filterId(request.getSubscriptionId(), "subscription_id").orElse(null)));
        return ListCheckoutSessionsResponse.newBuilder()
                .addAllData(page.map(row -> CheckoutView.of(row, merchant, links)))
                .setHasMore(page.hasMore())
                .setCursors(page.cursors())
                .build();
    }

    private CheckoutSession expire(Caller caller, ExpireCheckoutSessionRequest request) {
        return writes.commit(caller, transaction -> {
            CheckoutSessionRecord row = CheckoutRows.lock(
                    transaction, caller.merchantId(), Inputs.id(request.getId(), "checkout session", "id"));
            if (row.getSubscriptionId() != null) {
                throw Errors.precondition(
                        "checkout_not_open", "This checkout has made its subscription. Cancel that instead.");
            }
            row.setStatus(CheckoutRows.EXPIRED);
            Checkouts.dropPage(row);
            Rows.update(transaction, row);
            return view(transaction, row);
        });
    }

    private PaymentLink createLink(Caller caller, CreatePaymentLinkRequest request) {
        String successUrl = request.hasSuccessUrl() ? Inputs.webAddress(request.getSuccessUrl(), "success_url") : null;
        return writes.commit(caller, transaction -> {
            Merchant merchant = merchants.get(transaction, caller.merchantId());
            UUID planId = Offers.plan(
                            transaction,
                            merchant.id(),
                            Inputs.ifSet(request.hasPlanId(), request.getPlanId()),
                            Inputs.ifSet(request.hasPlanCode(), request.getPlanCode()))
                    .id();
            var row = new PaymentLinkRecord(merchant.id(), NewIds.next(), planId, true, successUrl, merchant.now());
            Rows.insert(transaction, row);
            return view(row, merchant);
        });
    }

    private ListPaymentLinksResponse listLinks(Caller caller, ListPaymentLinksRequest request) {
        Merchant merchant = merchants.get(database, caller.merchantId());
        var page = database.autoCommit(transaction -> CheckoutRows.links(transaction, merchant.id(), request));
        return ListPaymentLinksResponse.newBuilder()
                .addAllData(page.map(row -> view(row, merchant)))
                .setHasMore(page.hasMore())
                .setCursors(page.cursors())
                .build();
    }

    private PaymentLink updateLink(Caller caller, UpdatePaymentLinkRequest request) {
        return writes.commit(caller, transaction -> {
            PaymentLinkRecord row = link(transaction, caller, request.getId());
            if (request.hasActive()) {
                row.setActive(request.getActive());
            }
            Rows.update(transaction, row);
            return view(row, merchants.get(transaction, caller.merchantId()));
        });
    }

    private static PaymentLinkRecord link(Transaction transaction, Caller caller, String id) {
        return CheckoutRows.link(transaction, caller.merchantId(), Inputs.id(id, "payment link", "id"));
    }

    private CheckoutSession view(Transaction transaction, CheckoutSessionRecord row) {
        return CheckoutView.of(row, merchants.get(transaction, row.getMerchantId()), links);
    }

    private PaymentLink view(PaymentLinkRecord row, Merchant merchant) {
        var link = PaymentLink.newBuilder()
                .setId(row.getId().toString())
                .setUrl(links.url(merchant, Links.Kind.PAYMENT, row.getId()))
                .setPlanId(row.getPlanId().toString())
                .setActive(row.getActive())
                .setCreatedAt(Replies.time(row.getCreatedAt()));
        Replies.set(link::setSuccessUrl, row.getSuccessUrl());
        return link.build();
    }
}
