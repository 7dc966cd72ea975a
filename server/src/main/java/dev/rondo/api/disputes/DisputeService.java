package dev.rondo.api.disputes;

import dev.rondo.api.news.NewsReader;
import dev.rondo.db.Database;
import dev.rondo.db.schema.tables.records.DisputeRecord;
import dev.rondo.gateways.Gateways;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Errors;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.platform.rpc.Writes;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.receivables.DisputeRows;
import dev.rondo.v1.CloseTestDisputeRequest;
import dev.rondo.v1.Dispute;
import dev.rondo.v1.DisputeServiceGrpc;
import dev.rondo.v1.ListDisputesRequest;
import dev.rondo.v1.ListDisputesResponse;
import dev.rondo.v1.ReceiveGatewayEventResponse;
import dev.rondo.wire.ApiException;

/** Lists disputes, and decides those of the test gateway. */
public final class DisputeService implements Service {
    private final Database database;
    private final Writes writes;
    private final Merchants merchants;
    private final Gateways gateways;
    private final NewsReader news;

    public DisputeService(Database database, Writes writes, Merchants merchants, Gateways gateways, NewsReader news) {
        this.database = database;
        this.writes = writes;
        this.merchants = merchants;
        this.gateways = gateways;
        this.news = news;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return DisputeServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(DisputeServiceGrpc.getListDisputesMethod(), this::list);
        routes.add(
                DisputeServiceGrpc.getGetDisputeMethod(),
                (caller, request) -> DisputeView.of(row(caller, request.getId())));
        routes.add(
                DisputeServiceGrpc.getCloseTestDisputeMethod(),
                (caller, request) -> writes.<Dispute>replay(caller).orElseGet(() -> close(caller, request)));
        routes.add(DisputeServiceGrpc.getReceiveGatewayEventMethod(), (caller, request) -> {
            news.receive(request);
            return ReceiveGatewayEventResponse.getDefaultInstance();
        });
    }

    private ListDisputesResponse list(Caller caller, ListDisputesRequest request) {
        var page = database.autoCommit(transaction -> DisputeRows.list(
                transaction,
                caller.merchantId(),
                request,
                Inputs.filterId(request.getInvoiceId(), "invoice_id").orElse(null),
                Inputs.filterId(request.getCustomerId(), "customer_id").orElse(null)));
        return ListDisputesResponse.newBuilder()
                .addAllData(page.map(DisputeView::of))
                .setHasMore(page.hasMore())
                .setCursors(page.cursors())
                .build();
    }

    private Dispute close(Caller caller, CloseTestDisputeRequest request) {
        DisputeRecord row = row(caller, request.getId());
        if (request.getStatus() == Dispute.Status.STATUS_OPEN) {
            throw ApiException.invalid("status", "must be won or lost");
        }
        if (row.getClosedAt() != null) {
            throw Errors.precondition("dispute_closed", "This dispute is " + row.getStatus() + " already.");
        }
        Merchant merchant = merchants.get(database, caller.merchantId());
        gateways.of(merchant).news().decide(row.getPaymentId(), DisputeView.STATUSES.read(request.getStatus()));
        news.catchUp(merchant);
        return writes.commit(
                caller, transaction -> DisputeView.of(DisputeRows.get(transaction, merchant.id(), row.getId())));
    }

    private DisputeRecord row(Caller caller, String id) {
        return database.autoCommit(
                transaction -> DisputeRows.get(transaction, caller.merchantId(), Inputs.id(id, "dispute", "id")));
    }
}
