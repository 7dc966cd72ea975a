package dev.rondo.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Shop;
import dev.rondo.v1.ImportRow;
import dev.rondo.v1.ImportServiceGrpc;
import dev.rondo.v1.ImportSubscriptionsRequest;
import dev.rondo.v1.SubscriptionStatus;
import io.grpc.Channel;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;

/** One merchant's subscriptions, each of a customer of its own, moved in through the import RPC. */
final class Population {
    static final String START = "2025-02-01T00:00:00Z";
    static final String AFTER_RENEWAL = "2025-02-12T00:00:00Z";

    private static final Instant FIRST_DUE = Instant.parse("2025-02-10T00:00:00Z");
    private static final int CHUNK = 1000;
    private static final int ACTIVE_PER_PAUSED = 100;

    final Shop shop;
    final List<String> plans;
    private final ImportServiceGrpc.ImportServiceBlockingStub transfer;
    private final String token;
    private int active;

    Population(Shop shop, Channel channel, String token) {
        this.shop = shop;
        this.plans = List.of(shop.plan(3000), shop.plan(9900));
        this.transfer = shop.signed(ImportServiceGrpc.newBlockingStub(channel));
        this.token = token;
    }

    int active() {
        return active;
    }

    /** The active ones all fall due on one day. Beside every hundred there is one that is paused, for filters to find. */
    void growTo(int size) {
        var next = new AtomicInteger(active);
        Load.until(() -> next.get() >= size, 2, Duration.ZERO, () -> random -> {
            int from = next.getAndAdd(CHUNK / 2);
            var request = ImportSubscriptionsRequest.newBuilder();
            for (int number = from; number < Math.min(size, from + CHUNK / 2); number++) {
                request.addRows(row("active", number, random));
                if (number % ACTIVE_PER_PAUSED == 0) {
                    request.addRows(
                            row("paused", number, random).setStatus(SubscriptionStatus.SUBSCRIPTION_STATUS_PAUSED));
                }
            }
            if (request.getRowsCount() > 0) {
                assertThat(transfer.importSubscriptions(request.build()).getImported())
                        .isEqualTo(request.getRowsCount());
            }
        });
        active = size;
    }

    private ImportRow.Builder row(String kind, int number, Random random) {
        return ImportRow.newBuilder()
                .setEmail(kind + number + "@example.com")
                .setExternalId(kind + number)
                .setPlanCode(plans.get(random.nextInt(10) == 0 ? 1 : 0))
                .setBillingId(token)
                .setGatewayCustomerId("cus_" + number)
                .setNextBillingDate(
                        FIRST_DUE.plusSeconds(random.nextInt(86_400)).toString());
    }
}
