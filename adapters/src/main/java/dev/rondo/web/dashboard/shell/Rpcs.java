package dev.rondo.web.dashboard.shell;

import dev.rondo.v1.ApiKeyServiceGrpc;
import dev.rondo.v1.AttentionServiceGrpc;
import dev.rondo.v1.CancellationRequestServiceGrpc;
import dev.rondo.v1.CatalogServiceGrpc;
import dev.rondo.v1.ChargeServiceGrpc;
import dev.rondo.v1.CheckoutServiceGrpc;
import dev.rondo.v1.CreditNoteServiceGrpc;
import dev.rondo.v1.CreditServiceGrpc;
import dev.rondo.v1.CustomerLinkServiceGrpc;
import dev.rondo.v1.CustomerServiceGrpc;
import dev.rondo.v1.DisputeServiceGrpc;
import dev.rondo.v1.EmailServiceGrpc;
import dev.rondo.v1.EventServiceGrpc;
import dev.rondo.v1.GetIdentityRequest;
import dev.rondo.v1.Identity;
import dev.rondo.v1.InvoiceServiceGrpc;
import dev.rondo.v1.JournalServiceGrpc;
import dev.rondo.v1.OverviewServiceGrpc;
import dev.rondo.v1.PlanServiceGrpc;
import dev.rondo.v1.SessionServiceGrpc;
import dev.rondo.v1.SettingsServiceGrpc;
import dev.rondo.v1.SubscriptionServiceGrpc;
import dev.rondo.v1.TaxServiceGrpc;
import dev.rondo.v1.UsageServiceGrpc;
import dev.rondo.v1.WebhookServiceGrpc;
import dev.rondo.web.kit.Calls;
import dev.rondo.wire.Headers;
import io.grpc.Channel;
import java.util.concurrent.CompletableFuture;

/** Stubs of the services, over a channel that carries one caller's credential. */
public record Rpcs(Channel channel) {
    /** @param idempotencyKey empty for none */
    static Rpcs signed(Channel channel, String credential, String idempotencyKey) {
        Channel signed = Headers.signed(channel, credential);
        return new Rpcs(
                idempotencyKey.isEmpty() ? signed : Headers.with(signed, Headers.IDEMPOTENCY_KEY, idempotencyKey));
    }

    /** Whose the credential is. Fails as unauthenticated if its session is over. */
    CompletableFuture<Identity> identity() {
        return Calls.later(reply ->
                ApiKeyServiceGrpc.newStub(channel).getIdentity(GetIdentityRequest.getDefaultInstance(), reply));
    }

    public AttentionServiceGrpc.AttentionServiceBlockingStub attention() {
        return AttentionServiceGrpc.newBlockingStub(channel);
    }

    public CatalogServiceGrpc.CatalogServiceBlockingStub catalog() {
        return CatalogServiceGrpc.newBlockingStub(channel);
    }

    public CustomerServiceGrpc.CustomerServiceBlockingStub customers() {
        return CustomerServiceGrpc.newBlockingStub(channel);
    }

    public EventServiceGrpc.EventServiceBlockingStub events() {
        return EventServiceGrpc.newBlockingStub(channel);
    }

    public InvoiceServiceGrpc.InvoiceServiceBlockingStub invoices() {
        return InvoiceServiceGrpc.newBlockingStub(channel);
    }

    public ApiKeyServiceGrpc.ApiKeyServiceBlockingStub keys() {
        return ApiKeyServiceGrpc.newBlockingStub(channel);
    }

    public OverviewServiceGrpc.OverviewServiceBlockingStub overview() {
        return OverviewServiceGrpc.newBlockingStub(channel);
    }

    public PlanServiceGrpc.PlanServiceBlockingStub plans() {
        return PlanServiceGrpc.newBlockingStub(channel);
    }

    public SessionServiceGrpc.SessionServiceBlockingStub sessions() {
        return SessionServiceGrpc.newBlockingStub(channel);
    }

    public SettingsServiceGrpc.SettingsServiceBlockingStub settings() {
        return SettingsServiceGrpc.newBlockingStub(channel);
    }

    public SubscriptionServiceGrpc.SubscriptionServiceBlockingStub subscriptions() {
        return SubscriptionServiceGrpc.newBlockingStub(channel);
    }

    public TaxServiceGrpc.TaxServiceBlockingStub tax() {
        return TaxServiceGrpc.newBlockingStub(channel);
    }

    public WebhookServiceGrpc.WebhookServiceBlockingStub webhooks() {
        return WebhookServiceGrpc.newBlockingStub(channel);
    }

    public UsageServiceGrpc.UsageServiceBlockingStub usage() {
        return UsageServiceGrpc.newBlockingStub(channel);
    }

    public ChargeServiceGrpc.ChargeServiceBlockingStub charges() {
        return ChargeServiceGrpc.newBlockingStub(channel);
    }

    public CreditServiceGrpc.CreditServiceBlockingStub credits() {
        return CreditServiceGrpc.newBlockingStub(channel);
    }

    public CreditNoteServiceGrpc.CreditNoteServiceBlockingStub creditNotes() {
        return CreditNoteServiceGrpc.newBlockingStub(channel);
    }

    public JournalServiceGrpc.JournalServiceBlockingStub journal() {
        return JournalServiceGrpc.newBlockingStub(channel);
    }

    public CheckoutServiceGrpc.CheckoutServiceBlockingStub checkout() {
        return CheckoutServiceGrpc.newBlockingStub(channel);
    }

    public CustomerLinkServiceGrpc.CustomerLinkServiceBlockingStub customerLinks() {
        return CustomerLinkServiceGrpc.newBlockingStub(channel);
    }

    public EmailServiceGrpc.EmailServiceBlockingStub emails() {
        return EmailServiceGrpc.newBlockingStub(channel);
    }

    public DisputeServiceGrpc.DisputeServiceBlockingStub disputes() {
        return DisputeServiceGrpc.newBlockingStub(channel);
    }

    public CancellationRequestServiceGrpc.CancellationRequestServiceBlockingStub cancellationRequests() {
        return CancellationRequestServiceGrpc.newBlockingStub(channel);
    }
}
