package dev.rondo.api.catalog;

import dev.rondo.db.Database;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.store.catalog.PlanRows;
import dev.rondo.v1.GetPlanRequest;
import dev.rondo.v1.ListPlansRequest;
import dev.rondo.v1.ListPlansResponse;
import dev.rondo.v1.Plan;
import dev.rondo.v1.PlanServiceGrpc;

/** Reads plans. */
public final class PlanService implements Service {

    private final Database database;

    public PlanService(Database database) {
        this.database = database;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return PlanServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(PlanServiceGrpc.getListPlansMethod(), this::list);
        routes.add(PlanServiceGrpc.getGetPlanMethod(), this::get);
    }

    private ListPlansResponse list(Caller caller, ListPlansRequest request) {
        Boolean active = Inputs.ifSet(request.hasActive(), request.getActive());
        var page = database.autoCommit(
                transaction -> PlanRows.list(transaction, caller.merchantId(), active, request.getSearch(), request));
        return ListPlansResponse.newBuilder()
                .addAllData(page.map(Plans::view))
                .setHasMore(page.hasMore())
                .setCursors(page.cursors())
                .build();
    }

    private Plan get(Caller caller, GetPlanRequest request) {
        return Plans.view(
                database.autoCommit(transaction -> Plans.row(transaction, caller.merchantId(), request.getId(), "id")));
    }
}
