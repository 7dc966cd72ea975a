package dev.rondo.app;

import dev.rondo.demo.Demo;
import dev.rondo.v1.ListMerchantsRequest;
import dev.rondo.v1.ListMerchantsResponse;
import dev.rondo.v1.Merchant;
import dev.rondo.v1.MerchantMode;
import dev.rondo.v1.MerchantServiceGrpc;
import dev.rondo.web.dashboard.SignInLink;
import dev.rondo.wire.Headers;
import io.grpc.Channel;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** What a server prints as it starts, and the test merchants that it makes for a newcomer. */
record Welcome(PrintWriter out, Config config, boolean embedded, boolean demo) {
    void print(Rondo node, boolean tls) {
        String url = (tls ? "https://" : "http://") + host() + ":" + node.port();
        List<Merchant> merchants = embedded || demo ? merchants(node.channel()) : List.of();
        List<String> notes = new ArrayList<>();
        // A link is a credential, and this output may be kept in a log. So a live merchant never gets one.
        Optional<Merchant> shown = merchants.stream()
                .filter(merchant -> merchant.getMode() == MerchantMode.MERCHANT_MODE_TEST)
                .filter(merchant -> !demo || merchant.getName().equals(Demo.NAME))
                .findFirst();
        if (embedded && merchants.isEmpty()) {
            Sample sample = Sample.create(node.channel(), config.adminToken());
            notes.add(sample.describe(url));
            shown = demo ? shown : Optional.of(sample.merchant());
        }
        if (demo && shown.isEmpty()) {
            out.println("Filling the demo merchant with a year of history...");
            Merchant filled = Demo.fill(node.channel(), config.adminToken());
            notes.add("The key of the demo merchant, " + Demo.NAME + ", is shown only now:\n\n  " + filled.getApiKey()
                    + "\n");
            shown = Optional.of(filled);
        }
        String dashboard = shown.map(
                        merchant -> SignInLink.create(node.channel(), config.adminToken(), merchant.getId()))
                .orElse("/dashboard");
        notes.add(0, """
                Rondo %s is ready.

                  Dashboard  %s%s
                  REST       %2$s (reference at /docs)
                  gRPC       %s:%d
                """.formatted(Main.version(), url, dashboard, host(), node.grpcPort()));
        out.println(String.join("\n", notes));
    }

    /** Newest first. */
    private List<Merchant> merchants(Channel channel) {
        var admin = MerchantServiceGrpc.newBlockingStub(Headers.signed(channel, config.adminToken()));
        var request = ListMerchantsRequest.newBuilder().setLimit(100);
        List<Merchant> merchants = new ArrayList<>();
        ListMerchantsResponse page;
        do {
            page = admin.listMerchants(request.build());
            merchants.addAll(page.getDataList());
            request.setStartingAfter(page.getCursors().getNext());
        } while (demo && page.getHasMore());
        return merchants;
    }

    /** The host for URLs that a client on this machine can use. */
    private String host() {
        String host = config.host();
        if (host.equals("0.0.0.0") || host.equals("::")) {
            return "127.0.0.1";
        }
        return host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host;
    }
}
