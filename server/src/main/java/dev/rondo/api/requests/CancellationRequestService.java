package dev.rondo.api.requests;

import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.SubscriberRequestRecord;
import dev.rondo.platform.EnumWords;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.platform.rpc.Writes;
import dev.rondo.store.Rows;
import dev.rondo.store.subscribers.RequestRows;
import dev.rondo.v1.CancellationRequest;
import dev.rondo.v1.CancellationRequestServiceGrpc;
import dev.rondo.v1.ListCancellationRequestsRequest;
import dev.rondo.v1.ListCancellationRequestsResponse;
import dev.rondo.v1.ResolveCancellationRequestRequest;

/** Shows a merchant what came through its form. */
public final class CancellationRequestService implements Service {
    private final Database database;
    private final Writes writes;

    public CancellationRequestService(Database database, Writes writes) {
        this.database = database;
        this.writes = writes;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return CancellationRequestServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(CancellationRequestServiceGrpc.getListCancellationRequestsMethod(), this::list);
        routes.add(
                CancellationRequestServiceGrpc.getGetCancellationRequestMethod(),
                (caller, request) ->
                        view(database.autoCommit(transaction -> row(transaction, caller, request.getId()))));
        routes.add(CancellationRequestServiceGrpc.getResolveCancellationRequestMethod(), this::resolve);
    }

    private ListCancellationRequestsResponse list(Caller caller, ListCancellationRequestsRequest request) {
        var page = database.autoCommit(transaction -> RequestRows.list(transaction, caller.merchantId(), request));
        return ListCancellationRequestsResponse.newBuilder()
                .addAllData(page.map(CancellationRequestService::view))
                .setHasMore(page.hasMore())
                .setCursors(page.cursors())
                .build();
    }

    private CancellationRequest resolve(Caller caller, ResolveCancellationRequestRequest request) {
        return writes.commit(caller, transaction -> {
            SubscriberRequestRecord row = row(transaction, caller, request.getId());
            if (row.getStatus().equals(RequestRows.NEEDS_ATTENTION)) {
                row.setStatus(RequestRows.RESOLVED);
                Rows.update(transaction, row);
            }
            return view(row);
        });
    }

    private static SubscriberRequestRecord row(Transaction transaction, Caller caller, String id) {
        return RequestRows.get(transaction, caller.merchantId(), Inputs.id(id, "cancellation request", "id"));
    }

    private static CancellationRequest view(SubscriberRequestRecord row) {
        var view = CancellationRequest.newBuilder()
                .setId(row.getId().toString())
                .setKind(EnumWords.constant("kind_" + row.getKind(), CancellationRequest.Kind.class))
                .setStatus(EnumWords.constant("status_" + row.getStatus(), CancellationRequest.Status.class))
                .setEmail(row.getEmail())
                .setCreatedAt(Replies.time(row.getCreatedAt()));
        Replies.set(view::setName, row.getName());
        Replies.set(view::setReference, row.getReference());
        Replies.set(view::setMessage, row.getMessage());
        Replies.setId(view::setCustomerId, row.getCustomerId());
        Replies.setId(view::setSubscriptionId, row.getSubscriptionId());
        return view.build();
    }
}
