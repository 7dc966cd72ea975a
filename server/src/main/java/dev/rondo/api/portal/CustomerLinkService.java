package dev.rondo.api.portal;

import dev.rondo.db.Database;
import dev.rondo.engine.Commands;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.platform.rpc.Writes;
import dev.rondo.store.links.Links;
import dev.rondo.store.links.PortalTokens;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.v1.CreatePortalSessionRequest;
import dev.rondo.v1.CustomerLinkServiceGrpc;
import dev.rondo.v1.InvoiceLink;
import dev.rondo.v1.PortalSession;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;

/** Gives a merchant the links to hand to a customer. */
public final class CustomerLinkService implements Service {
    private static final Duration PORTAL_LINK_LIFETIME = Duration.ofMinutes(5);

    private final Database database;
    private final Writes writes;
    private final Merchants merchants;
    private final Commands commands;
    private final Links links;

    public CustomerLinkService(Database database, Writes writes, Merchants merchants, Commands commands, Links links) {
        this.database = database;
        this.writes = writes;
        this.merchants = merchants;
        this.commands = commands;
        this.links = links;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return CustomerLinkServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(CustomerLinkServiceGrpc.getCreatePortalSessionMethod(), this::portalSession);
        routes.add(
                CustomerLinkServiceGrpc.getGetInvoiceLinkMethod(),
                (caller, request) -> InvoiceLink.newBuilder()
                        .setUrl(links.url(
                                merchants.get(database, caller.merchantId()),
                                Links.Kind.INVOICE,
                                commands.invoice(caller, request.getId(), "id").id()))
                        .build());
    }

    private PortalSession portalSession(Caller caller, CreatePortalSessionRequest request) {
        caller.require("subscriptions:write");
        caller.require("invoices:read");
        String returnUrl = request.hasReturnUrl() ? Inputs.webAddress(request.getReturnUrl(), "return_url") : null;
        UUID customerId = commands.customer(caller, request.getCustomerId(), "customer_id");
        Instant expiresAt = merchants.realNow().plus(PORTAL_LINK_LIFETIME);
        return writes.commit(caller, transaction -> {
            var session = PortalSession.newBuilder()
                    .setUrl(links.url(
                            Links.Kind.PORTAL_ENTRY,
                            PortalTokens.link(transaction, caller.merchantId(), customerId, returnUrl, expiresAt)))
                    .setCustomerId(customerId.toString())
                    .setExpiresAt(Replies.time(expiresAt));
            Replies.set(session::setReturnUrl, returnUrl);
            return session.build();
        });
    }
}
