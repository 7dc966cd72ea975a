package dev.rondo.gateways.test;

import dev.rondo.db.Database;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.store.links.Links;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.v1.Redirect;
import dev.rondo.v1.TestPageServiceGrpc;
import java.time.InstantSource;

/** Serves the test gateway's page, as a real gateway would on its own site. */
public final class TestPageService implements Service {
    private final Database database;
    private final Merchants merchants;
    private final Links links;
    private final InstantSource realTime;

    public TestPageService(Database database, Merchants merchants, Links links, InstantSource realTime) {
        this.database = database;
        this.merchants = merchants;
        this.links = links;
        this.realTime = realTime;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return TestPageServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(
                TestPageServiceGrpc.getGetTestPageMethod(),
                (caller, request) -> pages(caller).show(caller.pass().subjectId()));
        routes.add(
                TestPageServiceGrpc.getSubmitTestPageMethod(),
                (caller, request) -> Redirect.newBuilder()
                        .setUrl(pages(caller)
                                .submit(
                                        caller.pass().subjectId(),
                                        TestCard.of(request.getCard(), "card"),
                                        request.getAuthenticated()))
                        .build());
    }

    private TestPages pages(Caller caller) {
        return new TestPages(database, merchants.get(database, caller.merchantId()), links, realTime);
    }
}
