package dev.rondo.dashboard;

import dev.rondo.v1.ApiKeyServiceGrpc;
import dev.rondo.v1.CatalogServiceGrpc;
import dev.rondo.v1.CustomerServiceGrpc;
import dev.rondo.v1.EventServiceGrpc;
import dev.rondo.v1.InvoiceServiceGrpc;
import dev.rondo.v1.OverviewServiceGrpc;
import dev.rondo.v1.PlanServiceGrpc;
import dev.rondo.v1.SessionServiceGrpc;
import dev.rondo.v1.SettingsServiceGrpc;
import dev.rondo.v1.SubscriptionServiceGrpc;
import dev.rondo.v1.UsageServiceGrpc;
import dev.rondo.v1.WebhookServiceGrpc;
import dev.rondo.wire.Headers;
import io.grpc.Channel;

/** The services, as one caller reaches them. */
record Rpcs(Channel channel) {
    /** @param idempotencyKey empty for none */
    static Rpcs signed(Channel channel, String credential, String idempotencyKey) {
        Channel signed = Headers.signed(channel, credential);
        return new Rpcs(
                idempotencyKey.isEmpty() ? signed : Headers.with(signed, Headers.IDEMPOTENCY_KEY, idempotencyKey));
    }

    CatalogServiceGrpc.CatalogServiceBlockingStub catalog() {
        return CatalogServiceGrpc.newBlockingStub(channel);
    }

    CustomerServiceGrpc.CustomerServiceBlockingStub customers() {
        return CustomerServiceGrpc.newBlockingStub(channel);
    }

    EventServiceGrpc.EventServiceBlockingStub events() {
        return EventServiceGrpc.newBlockingStub(channel);
    }

    InvoiceServiceGrpc.InvoiceServiceBlockingStub invoices() {
        return InvoiceServiceGrpc.newBlockingStub(channel);
    }

    ApiKeyServiceGrpc.ApiKeyServiceBlockingStub keys() {
        return ApiKeyServiceGrpc.newBlockingStub(channel);
    }

    OverviewServiceGrpc.OverviewServiceBlockingStub overview() {
        return OverviewServiceGrpc.newBlockingStub(channel);
    }

    PlanServiceGrpc.PlanServiceBlockingStub plans() {
        return PlanServiceGrpc.newBlockingStub(channel);
    }

    SessionServiceGrpc.SessionServiceBlockingStub sessions() {
        return SessionServiceGrpc.newBlockingStub(channel);
    }

    SettingsServiceGrpc.SettingsServiceBlockingStub settings() {
        return SettingsServiceGrpc.newBlockingStub(channel);
    }

    SubscriptionServiceGrpc.SubscriptionServiceBlockingStub subscriptions() {
        return SubscriptionServiceGrpc.newBlockingStub(channel);
    }

    WebhookServiceGrpc.WebhookServiceBlockingStub webhooks() {
        return WebhookServiceGrpc.newBlockingStub(channel);
    }

    UsageServiceGrpc.UsageServiceBlockingStub usage() {
        return UsageServiceGrpc.newBlockingStub(channel);
    }
}
