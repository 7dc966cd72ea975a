package dev.rondo.api.catalog;

import static dev.rondo.db.schema.Tables.PLAN;

import dev.rondo.db.Database;
import dev.rondo.db.schema.tables.records.PlanRecord;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.store.Listing;
import dev.rondo.v1.GetPlanRequest;
import dev.rondo.v1.ListPlansRequest;
import dev.rondo.v1.ListPlansResponse;
import dev.rondo.v1.Plan;
import dev.rondo.v1.PlanServiceGrpc;
import java.util.Locale;
import org.jooq.Condition;
import org.jooq.impl.DSL;

/** Reads plans. */
public final class PlanService implements Service {
    private static final Listing<PlanRecord> LISTING =
            new Listing<>(PLAN, PLAN.ID, PLAN.CREATED_AT, PLAN.UPDATED_AT, PLAN.NAME, PLAN.AMOUNT);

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
        Condition filter = DSL.and(
                request.hasActive() ? PLAN.ACTIVE.eq(request.getActive()) : DSL.noCondition(),
                DSL.position(PLAN.SEARCH_TEXT, request.getSearch().toLowerCase(Locale.ROOT))
                        .gt(0));
        var page = database.autoCommit(
                transaction -> LISTING.fetch(transaction, request, PLAN.MERCHANT_ID.eq(caller.merchantId()), filter));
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
