package dev.rondo.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.testing.Hledger;
import dev.rondo.testing.Shop;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code rondo export} of the books. */
class ExportTest {
    private final Shop shop = Shop.merchantAt("2027-01-10");
    private final String customer = shop.customerWithoutCard();

    @Test
    void hledgerReadsCurrenciesOfNoTwoAndThreeDecimals(@TempDir Path directory) throws Exception {
        sell("jpy", 1250);
        sell("kwd", 1250);
        shop.post("/v1/invoices/" + sell("usd", 125_000) + "/pay", "{'amount':50}")
                .ok();

        var hledger = Hledger.reading(
                directory, export("journal", "--format", "hledger").succeeded());
        hledger.run("check", "--strict", "ordereddates");
        assertThat(hledger.balance("assets:receivable", "JPY")).isEqualTo("1250 JPY");
        assertThat(hledger.balance("assets:receivable", "KWD")).isEqualTo("1.250 KWD");
        assertThat(hledger.balance("assets:receivable", "USD")).isEqualTo("1249.50 USD");
        assertThat(hledger.run("register", "assets:receivable", "cur:KWD", "amt:<2"))
                .contains("1.250 KWD");
    }

    @Test
    void theJournalHasARowForEachPosting() {
        String invoice = sell("usd", 5000);
        for (int i = 0; i < 11; i++) {
            shop.post("/v1/invoices/" + invoice + "/pay", "{'amount':1}").ok();
        }
        List<String> lines = export("journal").succeeded().lines().toList();
        assertThat(lines.get(0))
                .isEqualTo(
                        "entry_id,date,type,description,account,amount,currency,customer_id,invoice_id,credit_note_id,booked_at");
        assertThat(lines).hasSize(1 + 12 * 2);
        assertThat(lines)
                .filteredOn(line -> line.contains(",assets:receivable,-0.01,usd," + customer + "," + invoice))
                .hasSize(11);
        assertThat(export("journal", "--json").succeeded())
                .contains("\"account\":\"assets:receivable\",\"amount\":50.00");
    }

    @ParameterizedTest
    @ValueSource(strings = {"subscriptions", "invoices", "credit-notes", "journal"})
    void everyExportTakesDaysAndIncludesTheLast(String records) {
        String plan = shop.plan(1000);
        for (String day : List.of("2027-01-11", "2027-01-12", "2027-01-13")) {
            shop.advanceTo(day + "T23:30:00Z");
            String invoice = shop.lastInvoice(shop.subscribe(plan)).get("id").asText();
            shop.post("/v1/credit_notes", "{'invoice_id':'%s'}".formatted(invoice))
                    .ok();
        }
        assertThat(export(records, "--from", "2027-01-12", "--to", "2027-01-12").succeeded())
                .contains("2027-01-12T23:30")
                .doesNotContain("2027-01-11", "2027-01-13");
        assertThat(export(records, "--to", "2027-01-12T23:30:00Z").succeeded())
                .contains("2027-01-11T23:30")
                .doesNotContain("2027-01-12");
        Run bad = export(records, "--from", "yesterday");
        bad.refused("from");
        assertThat(bad.out()).isEmpty();
    }

    @Test
    void creditNotesAndInvoicesRunNoFormulaAndKeepTheirOldColumnsFirst() {
        shop.patch("/v1/customers/" + customer, "{'first_name':'@SUM(A1)'}").ok();
        shop.post("/v1/credit_notes", "{'invoice_id':'%s','reason':'=1+1'}".formatted(sell("usd", 2500)))
                .ok();

        assertThat(export("credit-notes").succeeded())
                .hasLineCount(2)
                .contains(",manual,'=1+1,usd,25.00,0.00,25.00,25.00,0.00,0.00,", ",'@SUM(A1),");
        assertThat(export("invoices").succeeded())
                .startsWith(
                        "id,number,subscription_id,customer_id,status,currency,subtotal,discount,total,credit_applied,amount_paid,amount_refunded,amount_due,period_start,period_end,created_at,")
                .contains(
                        ",1,," + customer + ",paid,",
                        ",send_invoice,2027-02-09T00:00:00Z,",
                        ",25.00,0.00,'@SUM(A1),customer@example.com");
    }

    @Test
    void hledgersFormatIsOnlyForThePlainJournal() {
        export("invoices", "--format", "hledger").misused("export journal");
        export("journal", "--format", "hledger", "--json").misused("--json");
        export("journal", "--format", "hledger", "--bom").misused("--bom");
    }

    @CanIgnoreReturnValue
    private String sell(String currency, long amount) {
        return shop.post(
                        "/v1/invoices",
                        "{'customer_id':'%s','currency':'%s','collection_method':'send_invoice','lines':[{'description':'Work','unit_amount':%d}]}"
                                .formatted(customer, currency, amount))
                .id();
    }

    private Run export(String... arguments) {
        return Run.rondo(
                Map.of("RONDO_URL", shop.url().toString(), "RONDO_KEY", shop.key()),
                Stream.concat(Stream.of("export"), Stream.of(arguments)).toArray(String[]::new));
    }
}
