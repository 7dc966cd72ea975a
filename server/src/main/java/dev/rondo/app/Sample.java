package dev.rondo.app;

import dev.rondo.v1.ApiKey;
import dev.rondo.v1.BillingCycle;
import dev.rondo.v1.CatalogServiceGrpc;
import dev.rondo.v1.CreateCustomerRequest;
import dev.rondo.v1.CreateMerchantApiKeyRequest;
import dev.rondo.v1.CreateMerchantRequest;
import dev.rondo.v1.CreatePaymentMethodRequest;
import dev.rondo.v1.CreatePlanRequest;
import dev.rondo.v1.CustomerServiceGrpc;
import dev.rondo.v1.KeyStyle;
import dev.rondo.v1.Merchant;
import dev.rondo.v1.MerchantMode;
import dev.rondo.v1.MerchantServiceGrpc;
import dev.rondo.wire.Headers;
import dev.rondo.wire.Times;
import io.grpc.Channel;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.UUID;

/** The test merchant of a first start, with one plan, customer and card. Its clock is frozen at the second it was made. */
record Sample(Merchant merchant, String prefixedKey, String customerId) {
    static Sample create(Channel channel, String adminToken) {
        var admin = MerchantServiceGrpc.newBlockingStub(Headers.signed(channel, adminToken));
        Merchant merchant = admin.createMerchant(CreateMerchantRequest.newBuilder()
                .setName("Test merchant")
                .setMode(MerchantMode.MERCHANT_MODE_TEST)
                .setClock(Times.timestamp(Instant.now().truncatedTo(ChronoUnit.SECONDS)))
                .build());
        ApiKey prefixed = admin.createMerchantApiKey(CreateMerchantApiKeyRequest.newBuilder()
                .setMerchantId(merchant.getId())
                .setStyle(KeyStyle.KEY_STYLE_PREFIXED)
                .build());
        Channel shop = Headers.signed(channel, merchant.getApiKey());
        CatalogServiceGrpc.newBlockingStub(shop)
                .createPlan(CreatePlanRequest.newBuilder()
                        .setName("Pro")
                        .setPlanCode("pro")
                        .setAmount(2900)
                        .setCurrency("usd")
                        .setBillingCycle(BillingCycle.newBuilder()
                                .setInterval(dev.rondo.v1.Interval.INTERVAL_MONTH)
                                .setIntervalCount(1))
                        .build());
        var customers = CustomerServiceGrpc.newBlockingStub(shop);
        String customerId = customers
                .createCustomer(CreateCustomerRequest.newBuilder()
                        .setEmail("customer@example.com")
                        .setFirstName("Test")
                        .setLastName("Customer")
                        .build())
                .getId();
        customers.createPaymentMethod(CreatePaymentMethodRequest.newBuilder()
                .setCustomerId(customerId)
                .setBillingId("card_visa")
                .build());
        return new Sample(merchant, prefixed.getSecret(), customerId);
    }

    /** Its keys, and the commands of a first tour. */
    String describe(String url) {
        String key = merchant.getApiKey();
        Instant inAYear = Times.instant(merchant.getClock())
                .atOffset(ZoneOffset.UTC)
                .plusYears(1)
                .toInstant();
        return """
                A test merchant is ready, with a monthly plan ("pro"), a customer and a card.
                Its keys are shown only now. They differ in how replies write ids and statuses.

                  epd        %1$s
                  prefixed   %2$s

                Subscribe the customer:

                  curl %3$s/v1/subscriptions \\
                    -H 'Authorization: Bearer %1$s' \\
                    -H 'X-EPD-Idempotency-Key: %4$s' \\
                    -H 'Content-Type: application/json' \\
                    -d '{"customer_id": "%5$s", "plan_code": "pro"}'

                Then move the merchant's clock a year, which bills twelve more months:

                  curl %3$s/v1/test/clock \\
                    -H 'Authorization: Bearer %1$s' \\
                    -H 'Content-Type: application/json' \\
                    -d '{"now": "%6$s"}'
                """.formatted(key, prefixedKey, url, UUID.randomUUID(), customerId, inAYear);
    }
}
