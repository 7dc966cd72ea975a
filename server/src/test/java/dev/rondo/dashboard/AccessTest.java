package dev.rondo.dashboard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpServer;
import dev.rondo.db.DatabaseUrl;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import dev.rondo.v1.CreateSessionRequest;
import dev.rondo.v1.SessionServiceGrpc;
import dev.rondo.web.dashboard.SignInLink;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What the dashboard shows of keys and endpoints, and the limits on signing in and downloading. */
class AccessTest {
    private static final String SIGN_IN = "/dashboard/sign-in";

    private final Shop shop = Shop.merchantAt("2027-01-01");

    @Test
    void theKeysPageShowsWhoMadeEachAndOffersToRevokeOnlyWhatItMay() {
        Shop ada = shop.withKey("'name':'Ada','scopes':['keys:read','keys:write']");
        Tab tab = Tab.signedIn(ada);
        tab.submit("/dashboard/keys/new", "scopes", "keys:read").is(200);
        ada.post("/v1/keys", "{}").is(201);

        assertThat(shop.get("/v1/keys").column("/created_by/type"))
                .containsExactly("key", "session", "operator", "operator");
        String full = "/dashboard/keys/" + shop.get("/v1/identity").text("/key_id") + "/revoke";
        assertThat(tab.page("/dashboard/keys"))
                .contains("In the dashboard, by Ada …", "By Ada …", "operator", "/revoke")
                .doesNotContain(full);
        assertThat(tab.submit(full).is(422).body()).contains("no stronger");
    }

    @Test
    void aDisabledEndpointSaysWhyAndIsEnabledFromItsPage() throws IOException {
        HttpServer receiver = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        var status = new AtomicInteger(410);
        receiver.createContext("/", exchange -> {
            exchange.sendResponseHeaders(status.get(), -1);
            exchange.close();
        });
        receiver.start();
        String id = shop.post(
                        "/v1/webhook_endpoints",
                        "{'url':'http://127.0.0.1:%d/'}"
                                .formatted(receiver.getAddress().getPort()))
                .id();
        try {
            shop.subscribe(shop.plan(1000));
            Tab tab = Tab.signedIn(shop);
            String page = "/dashboard/webhooks/" + id;
            await().untilAsserted(
                            () -> assertThat(tab.page("/dashboard/webhooks")).contains("Disabled", "answered 410"));
            assertThat(tab.page(page)).contains("Disabled on", "answered 410", page + "/enable");

            status.set(200);
            assertThat(tab.through(page + "/enable"))
                    .contains("Endpoint enabled.")
                    .doesNotContain("Disabled");
        } finally {
            shop.delete("/v1/webhook_endpoints/" + id).ok();
            receiver.stop(0);
        }
    }

    /** The test is the proxy, and the addresses are only names in its header. */
    @Test
    void anAddressThatKeepsFailingToSignInIsRefusedAndNobodyElse() {
        var tab = new Tab(shop.url());
        Map<String, String> wrong = tab.form(SIGN_IN, "api_key", "not-a-key");
        List<Reply> replies = Stream.generate(() -> tab.post(SIGN_IN, wrong, "X-Forwarded-For", "203.0.113.1"))
                .limit(80)
                .toList();

        assertThat(replies.subList(0, 60)).extracting(Reply::status).containsOnly(422);
        assertThat(replies)
                .anySatisfy(reply -> assertThat(reply.status() + reply.body())
                        .startsWith("429")
                        .contains("60 times a minute"));
        assertThat(signIns(CreateSessionRequest.newBuilder().setLinkToken("guess"), "203.0.113.1", 10))
                .as("gRPC and links share the limit")
                .contains(Status.Code.RESOURCE_EXHAUSTED);
        tab.post(SIGN_IN, tab.form(SIGN_IN, "api_key", shop.key()), "X-Forwarded-For", "203.0.113.2")
                .is(303);
    }

    @Test
    void aKeySignsInSixtyTimesAMinuteAndOtherKeysAtItsAddressGoOn() {
        List<Status.Code> codes = signIns(CreateSessionRequest.newBuilder().setApiKey(shop.key()), "203.0.113.3", 80);

        assertThat(codes.subList(0, 60)).containsOnly(Status.Code.OK);
        assertThat(codes).contains(Status.Code.RESOURCE_EXHAUSTED);
        assertThat(signIns(
                        CreateSessionRequest.newBuilder()
                                .setApiKey(shop.withKey().key()),
                        "203.0.113.3",
                        10))
                .containsOnly(Status.Code.OK);
    }

    @Test
    void aKeysThousandAndFirstSessionEndsItsOldest() {
        Tab oldest = Tab.signedIn(shop);
        Tab ofAnotherKey = Tab.signedIn(shop.withKey());
        TestDatabase.execute(
                TestServer.shared().config().database(),
                """
                insert into sign_in select merchant_id, sha256(hash || int4send(n)), key_id, link, expires_at + interval '1 ms'
                from sign_in, generate_series(1, 998) n where merchant_id = ?::uuid and key_id = ?::uuid
                """,
                shop.id(),
                shop.get("/v1/identity").text("/key_id"));
        Tab.signedIn(shop);
        oldest.get("/dashboard/keys").is(200);

        Tab.signedIn(shop).get("/dashboard/keys").is(200);
        oldest.get("/dashboard/keys").is(303);
        ofAnotherKey.get("/dashboard/keys").is(200);
    }

    @Test
    void signingOutAndUsingALinkDeleteUnderTheMerchant() {
        DatabaseUrl database = TestServer.shared().config().database();
        TestDatabase.execute(database, """
                create function names_merchant() returns trigger language plpgsql as $$ begin
                    if split_part(current_query(), 'returning', 1) not like '%merchant_id%' then
                        raise 'names no merchant';
                    end if;
                    return old;
                end $$;
                create trigger names_merchant before delete on sign_in for each row execute function names_merchant()""");
        try {
            var tab = new Tab(shop.url());
            assertThat(tab.submit(SignInLink.create(TestServer.shared().channel(), TestServer.ADMIN_TOKEN, shop.id()))
                            .header("location"))
                    .isEqualTo("/dashboard");
            tab.submit("/dashboard/sign-out").is(303);
        } finally {
            TestDatabase.execute(database, "drop function names_merchant cascade");
        }
    }

    @Test
    void aMerchantsStalledDownloadsAreLimitedToEightAndHoldUpNobodyElse() throws IOException {
        // A file of one page is handed to the connection whole, and holds no thread.
        shop.subscribe(shop.plan(1000, "'billing_cycle':{'interval':'day','interval_count':1}"));
        shop.advanceTo("2027-04-15");
        Tab tab = Tab.signedIn(shop);
        String export = "/dashboard/invoices/export";
        List<Socket> stalled = new ArrayList<>();
        try {
            while (stalled.size() < 8) {
                stalled.add(stall(export, tab.session()));
            }
            assertThat(tab.get("/dashboard/journal/export").is(429).body()).contains("8 downloads under way");
            assertThat(importing(tab).body()).contains("8 downloads under way");
            tab.get("/dashboard/invoices").is(200);
            Tab.signedIn(Shop.merchantAt("2027-01-01")).get(export).is(200);

            stalled.get(0).close();
            await().until(() -> tab.get(export).status() == 200);
            await().until(() -> importing(tab).body().contains("The file has"));
        } finally {
            for (Socket socket : stalled) {
                socket.close();
            }
        }
    }

    private Reply importing(Tab tab) {
        var body = new StringBuilder();
        String part = "--cut\r\nContent-Disposition: form-data; name=\"%s\"%s\r\n\r\n%s\r\n";
        tab.form("/dashboard/import").forEach((name, value) -> body.append(part.formatted(name, "", value)));
        body.append(part.formatted("_file", "; filename=\"a.csv\"", "email")).append("--cut--\r\n");
        return shop.send(
                "POST",
                "/dashboard/import",
                body.toString(),
                "Cookie",
                "rondo_session=" + tab.session(),
                "Content-Type",
                "multipart/form-data; boundary=cut");
    }

    /** Begins a download over HTTP/2 with a flow-control window of zero, so that even a small file stalls. */
    private Socket stall(String path, String session) throws IOException {
        var fields = new ByteArrayOutputStream();
        for (String[] field : new String[][] {
            {":method", "GET"},
            {":scheme", "http"},
            {":authority", "rondo"},
            {":path", path},
            {"cookie", "rondo_session=" + session}
        }) {
            fields.write(0);
            for (String text : field) {
                fields.write(text.length());
                fields.writeBytes(text.getBytes(StandardCharsets.UTF_8));
            }
        }
        var socket = new Socket(shop.url().getHost(), shop.url().getPort());
        socket.setSoTimeout(20_000);
        OutputStream out = socket.getOutputStream();
        out.write("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n".getBytes(StandardCharsets.UTF_8));
        out.write(HexFormat.of().parseHex("000006040000000000" + "000400000000")); // SETTINGS: the window
        out.write(HexFormat.of().parseHex("%06x010500000001".formatted(fields.size()))); // HEADERS of stream 1
        fields.writeTo(out);
        var in = new DataInputStream(socket.getInputStream());
        for (int type = -1; type != 1; ) { // Until the reply's HEADERS.
            int lengthAndType = in.readInt();
            in.skipNBytes(5L + (lengthAndType >>> 8));
            type = lengthAndType & 0xff;
        }
        return socket;
    }

    private List<Status.Code> signIns(CreateSessionRequest.Builder request, String address, int times) {
        var stub = shop.signed(
                SessionServiceGrpc.newBlockingStub(TestServer.shared().channel()), "x-forwarded-for", address);
        List<Status.Code> codes = new ArrayList<>();
        while (codes.size() < times) {
            try {
                stub.createSession(request.build());
                codes.add(Status.Code.OK);
            } catch (StatusRuntimeException e) {
                codes.add(e.getStatus().getCode());
            }
        }
        return codes;
    }
}
