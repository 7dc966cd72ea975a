package dev.rondo.api.imports;

import static dev.rondo.testing.Shop.merchantAt;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rondo.app.Main;
import dev.rondo.csv.Exporter;
import dev.rondo.csv.ImportOptions;
import dev.rondo.csv.Importer;
import dev.rondo.csv.MerchantRecords;
import dev.rondo.testing.Api;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestServer;
import dev.rondo.v1.ImportServiceGrpc;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ImportExportTest {
    private static final String SAMPLE = Stream.of("docs", "../docs")
            .map(docs -> Path.of(docs, "import-sample.csv"))
            .filter(Files::exists)
            .findFirst()
            .orElseThrow()
            .toString();
    private static final String HEADER = "email,plan_code,billing_id,next_billing_date,first_name\n";

    @TempDir
    Path directory;

    private record Run(int status, String out, String err) {}

    private static Run rondo(Shop shop, String... arguments) {
        var out = new StringWriter();
        var err = new StringWriter();
        int status = Main.run(
                Map.of("RONDO_URL", shop.url().toString(), "RONDO_KEY", shop.key()),
                new PrintWriter(out),
                new PrintWriter(err),
                arguments);
        return new Run(status, out.toString(), err.toString());
    }

    private static Shop shop() {
        var shop = merchantAt("2030-01-01");
        shop.plan(1900, "'plan_code':'starter'");
        shop.plan(4900, "'plan_code':'team'");
        shop.plan(49000, "'plan_code':'team-yearly','billing_cycle':{'interval':'month','interval_count':12}");
        return shop;
    }

    private static MerchantRecords overGrpc(Shop shop) {
        var stub = shop.signed(
                ImportServiceGrpc.newBlockingStub(TestServer.shared().channel()));
        return MerchantRecords.over(stub.getChannel());
    }

    private String file(String text) throws IOException {
        return Files.writeString(directory.resolve("in.csv"), text).toString();
    }

    private static String rows(int count) {
        return IntStream.range(0, count)
                .mapToObj("c%d@example.com,team,card_visa,2030-01-15,\n"::formatted)
                .collect(Collectors.joining());
    }

    @Test
    void theSampleIsCheckedImportedOnceAndExported() {
        var shop = shop();
        assertThat(rondo(shop, "import", SAMPLE, "--dry-run").out()).startsWith("Would import 5 subscriptions");
        assertThat(shop.get("/v1/customers").column("/id")).isEmpty();
        assertThat(rondo(shop, "import", SAMPLE).out()).startsWith("Imported 5 subscriptions");
        Reply.assertHas(
                Api.json(rondo(shop, "import", SAMPLE, "--json").out()),
                "{'rows':5,'imported':0,'already_imported':5,'problems':[]}");

        assertThat(rondo(shop, "export", "subscriptions").out())
                .hasLineCount(6)
                .contains(
                        "zoe.mueller@example.org,Zoë,Müller,team,active,39.50,usd,,month,1,31,2030-01-01T00:00:00Z,2030-02-28T00:00:00Z,2030-02-28T00:00:00Z,",
                        "José,\"Ejemplo, Jr.\",team-yearly,active,1299.00,usd",
                        "starter,trialing,14.99",
                        "O'Demo,team,paused,49.00");
        assertThat(rondo(shop, "export", "invoices").out()).hasLineCount(1);
        assertThat(rondo(shop(), "export", "subscriptions").out()).hasLineCount(1);
    }

    @Test
    void badRowsInALaterBatchStopTheWholeFile() throws IOException {
        var shop = shop();
        Run run = rondo(
                shop,
                "import",
                file(HEADER + rows(1200)
                        + "x@example.com,gold,card_visa,03/04/2030,\nC0@example.com,team,card_visa,2030-01-15,\n"));
        assertThat(run.status()).isEqualTo(1);
        assertThat(run.err())
                .contains(
                        "Row 1202, next_billing_date: \"03/04/2030\"",
                        "--date-order dmy",
                        "Row 1202, plan_code: there is no plan \"gold\"",
                        "Row 1203, external_id: row 2 has",
                        "Nothing was imported: 3 problems.");
        assertThat(shop.get("/v1/customers").column("/id")).isEmpty();
    }

    @Test
    void anImportThatWasCutOffIsFinishedByTheNextRun() throws IOException {
        var shop = shop();
        String file = file(HEADER + rows(1010));
        var cutOff = new Importer(
                overGrpc(shop), (phase, done, rows) -> assertThat(phase).isEqualTo(Importer.Phase.CHECKING));
        assertThatThrownBy(() -> cutOff.run(Files.readAllBytes(Path.of(file)), ImportOptions.DEFAULT))
                .isInstanceOf(AssertionError.class);

        assertThat(rondo(shop, "import", file).out()).startsWith("Imported 10 subscriptions; 1,000 imported before.");
        assertThat(rondo(shop, "export", "subscriptions").out().lines().skip(1).map(line -> line.split(",", -1)[3]))
                .hasSize(1010)
                .doesNotHaveDuplicates();
    }

    @Test
    void longRowsStayUnderTheLimitOfABody() throws IOException {
        String name = "\\".repeat(200);
        String rows = IntStream.range(0, 1000)
                .mapToObj(i -> "c%d@example.com,team,card_visa,2030-01-15,%s,%<s,%<s\n".formatted(i, name))
                .collect(Collectors.joining());
        Run run =
                rondo(shop(), "import", "--dry-run", file(HEADER.strip() + ",last_name,gateway_customer_id\n" + rows));
        assertThat(run.out()).as(run.err()).startsWith("Would import 1,000");
    }

    @Test
    void waitsOutTheRateLimit() {
        Run run = rondo(shop().withKey("'rate_limit':1"), "import", SAMPLE);
        assertThat(run.out()).as(run.err()).startsWith("Imported 5");
    }

    @Test
    void exportsNoFormulaButKeepsNegativeAmountsTheSameOverRestAndGrpc() throws IOException {
        var shop = shop();
        rondo(shop, "import", file(HEADER + "a@example.com,team,card_visa,2030-01-02,=1+1\n"));
        var id = shop.get("/v1/subscriptions").text("/data/0/id");
        shop.advanceTo("2030-01-02");
        shop.update(id, "'plan_code':'starter','proration_behavior':'always_invoice'")
                .ok();

        var subscriptions = new StringWriter();
        var invoices = new StringWriter();
        new Exporter(overGrpc(shop)).subscriptions(subscriptions);
        new Exporter(overGrpc(shop)).invoices(invoices);
        assertThat(rondo(shop.prefixed(), "export", "subscriptions").out())
                .isEqualTo(subscriptions.toString())
                .contains(",'=1+1,");
        assertThat(rondo(shop.prefixed(), "export", "invoices").out())
                .isEqualTo(invoices.toString())
                .contains(",paid,usd,49.00,0.00,49.00,", ",usd,-30.00,0.00,-30.00,");
        assertThat(rondo(shop, "export", "subscriptions", "--json").out())
                .contains("\"first_name\":\"=1+1\",\"last_name\":null", "\"amount\":19.00");
    }
}
