package dev.rondo.dashboard;

import static dev.rondo.testing.Shop.merchantAt;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Shop;
import org.junit.jupiter.api.Test;

class TaxPagesTest {
    private static final String RATES = "/dashboard/tax-rates";

    private final Shop shop = merchantAt("2027-02-10");
    private final Tab tab = Tab.signedIn(shop);

    @Test
    void theBusinessAndItsExchangeRatesAreSavedAndCleared() {
        String business = "/dashboard/settings/business";
        assertThat(tab.submit(business, "business.iban", "DE89 3704").is(422).body())
                .contains("IBAN must be an IBAN");
        assertThat(tab.through(
                        business,
                        "business.legal_name",
                        "Shop GmbH",
                        "business.address.country",
                        "DE",
                        "business.tax_id",
                        "136695976"))
                .contains("DE136695976");
        tab.through(business, "business.legal_name", "", "business.address.country", "DE");
        shop.get("/v1/settings").has("{'business':{'legal_name':null,'address':{'country':'DE'}}}");

        String currency = "/dashboard/settings/tax-currency";
        tab.through(currency, "tax.currency", "eur");
        tab.through(currency, "tax.currency", "eur", "_other", "usd", "_rate", "0.9");
        assertThat(tab.submit(currency, "tax.currency", "eur", "tax.exchange_rates[usd]", "1,085")
                        .is(422)
                        .body())
                .contains("1 USD in EUR must be a decimal number");
        tab.through(currency, "tax.currency", "eur", "tax.exchange_rates[usd]", "0.9", "_other", "gbp", "_rate", "1.1");
        shop.get("/v1/settings").has("{'tax':{'exchange_rates':{'usd':0.9,'gbp':1.1}}}");
        tab.through(currency, "tax.currency", "pln", "tax.exchange_rates[usd]", "0.9");
        assertThat(shop.get("/v1/settings").json().at("/tax/exchange_rates")).isEmpty();
    }

    @Test
    void aCustomersDetailsAreSavedAndShown() {
        String page = tab.submit(
                        "/dashboard/customers/new",
                        "email",
                        "a@example.com",
                        "first_name",
                        "Ada",
                        "company",
                        "Acme",
                        "address.country",
                        "FR",
                        "tax_id",
                        "23334175221",
                        "locale",
                        "fr")
                .is(303)
                .header("location");
        assertThat(tab.read(page)).contains("Acme", "Contact Ada", "France", "FR23334175221 Not confirmed", "French");
        assertThat(Tab.words(tab.through(
                        page + "/edit",
                        "email",
                        "a@example.com",
                        "tax_id_confirmed",
                        "true",
                        "locale",
                        "",
                        "tax_exempt",
                        "TAX_EXEMPT_EXEMPT")))
                .contains("FR23334175221 Confirmed", "Tax Exempt")
                .doesNotContain("French");
        assertThat(tab.submit(page + "/check-tax-id").is(422).body()).contains("does not ask VIES");
    }

    @Test
    void ratesAreAddedEndedAndDeleted() {
        assertThat(tab.read(RATES)).contains("No tax rates yet");
        assertThat(Tab.words(tab.through(RATES + "/new", "name", "MwSt", "percentage", "19", "country", "DE")))
                .contains("Germany MwSt standard Active 19%");
        String id = shop.get("/v1/catalog/tax_rates").text("/data/0/id");
        shop.patch("/v1/catalog/tax_rates/" + id, "{'starts_at':'2027-01-01T09:00:00Z'}")
                .ok();
        assertThat(tab.through(
                        RATES + "/" + id + "/edit",
                        "name",
                        "MwSt",
                        "percentage",
                        "19",
                        "starts_at",
                        "2027-01-01",
                        "ends_at",
                        "2027-07-01"))
                .contains("Ends Jul 1, 2027");
        shop.get("/v1/catalog/tax_rates/" + id).has("{'starts_at':'2027-01-01T09:00:00.000Z'}");
        assertThat(tab.through(RATES + "/eu", "scheme", "SCHEME_OSS")).contains("26 rates added");
        String delete = RATES + "/" + id + "/delete";
        assertThat(tab.twice(delete, tab.form(delete))).contains("Finland").doesNotContain("Germany");
        Tab.signedIn(shop.withKey("'scopes':['catalog:read']"))
                .get(RATES + "/new")
                .is(403);
    }

    @Test
    void documentsAndTheReportShowTaxByRate() {
        shop.patch("/v1/settings", "{'documents':{'invoice_prefix':'R-','credit_note_prefix':'K-'}}")
                .ok();
        shop.post("/v1/catalog/tax_rates", "{'name':'=VAT','percentage':10,'tax_code':'books'}")
                .ok();
        String invoice = tab.submit(
                        "/dashboard/invoices/new?customer=" + shop.customer("card_visa"),
                        "currency",
                        "usd",
                        "tax_behavior",
                        "TAX_BEHAVIOR_INCLUSIVE",
                        "lines[0].description",
                        "Book",
                        "lines[0].unit_amount",
                        "110",
                        "lines[0].tax_code",
                        "books",
                        "collection_method",
                        "COLLECTION_METHOD_CHARGE_AUTOMATICALLY")
                .is(303)
                .header("location");
        assertThat(tab.read(invoice))
                .contains("Invoice R-1", "Without tax $100.00 =VAT 10% on $100.00 $10.00 Total $110.00");
        assertThat(Tab.words(tab.through(invoice + "/credit-note", "_extent", "lines", "lines[0].amount", "11")))
                .contains("Credit note K-1", "=VAT 10% on $10.00 $1.00 Total credited $11.00");
        assertThat(Tab.words(tab.get(invoice + "/xml?syntax=ubl").is(400).body()))
                .contains("Your business Peppol id It is missing");

        assertThat(tab.read("/dashboard/tax-report")).contains("=VAT 10% $90.00 $1.00 $9.00 Total tax $9.00");
        assertThat(tab.page("/dashboard/tax-report/export?from=2027-02-10&to=2027-02-10")
                        .lines()
                        .skip(1))
                .containsExactly("usd,,,'=VAT,10,S,90.00,9.00,1.00");
        assertThat(tab.read("/dashboard/tax-report?from=&to=2027-02-09")).contains("No tax was invoiced");
        tab.get("/dashboard/tax-report?from=soon").is(400);
    }

    @Test
    void aPlanKeepsItsTaxAndAPreviewShowsIt() {
        shop.post("/v1/catalog/tax_rates", "{'name':'VAT','percentage':20,'tax_code':'saas'}")
                .ok();
        String plan = tab.submit(
                        "/dashboard/plans/new",
                        "name",
                        "Pro",
                        "plan_code",
                        "pro",
                        "amount",
                        "12",
                        "currency",
                        "usd",
                        "billing_cycle.interval",
                        "INTERVAL_MONTH",
                        "billing_cycle.interval_count",
                        "1",
                        "trial_days",
                        "7",
                        "tax_behavior",
                        "TAX_BEHAVIOR_INCLUSIVE",
                        "tax_code",
                        "saas")
                .is(303)
                .header("location");
        assertThat(tab.read(plan)).contains("Included in its prices Tax code saas");
        assertThat(tab.page(plan + "/edit")).contains("value=\"saas\"", "value=\"TAX_BEHAVIOR_INCLUSIVE\" selected");
        assertThat(tab.read("/dashboard/subscriptions/" + shop.subscribe("pro") + "/end-trial"))
                .contains("Tax in the invoice $2.00", "VAT 20% on $10.00 $2.00 Total $12.00");
    }
}
