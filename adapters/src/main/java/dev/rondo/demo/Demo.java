package dev.rondo.demo;

import dev.rondo.v1.CreateMerchantRequest;
import dev.rondo.v1.Merchant;
import dev.rondo.v1.MerchantMode;
import dev.rondo.v1.MerchantServiceGrpc;
import dev.rondo.wire.Headers;
import dev.rondo.wire.Times;
import io.grpc.Channel;
import java.time.Instant;
import java.time.temporal.ChronoUnit;

/** Makes the demo merchant. The same day always gives the same history. */
public final class Demo {
    public static final String NAME = "Lantern Studio";

    private Demo() {}

    /** Returns the new merchant with its {@code api_key}. Its test clock stands at the present. */
    public static Merchant fill(Channel channel, String adminToken) {
        return fill(channel, adminToken, Instant.now().truncatedTo(ChronoUnit.SECONDS));
    }

    static Merchant fill(Channel channel, String adminToken, Instant today) {
        Merchant merchant = MerchantServiceGrpc.newBlockingStub(Headers.signed(channel, adminToken))
                .createMerchant(CreateMerchantRequest.newBuilder()
                        .setName(NAME)
                        .setMode(MerchantMode.MERCHANT_MODE_TEST)
                        .setClock(Times.timestamp(today.minus(Year.DAYS, ChronoUnit.DAYS)))
                        .build());
        Channel shop = Headers.signed(channel, merchant.getApiKey());
        Parties.setUpSeller(shop);
        new Year(shop, Catalog.stock(shop), today).play();
        return merchant.toBuilder().setClock(Times.timestamp(today)).build();
    }
}
