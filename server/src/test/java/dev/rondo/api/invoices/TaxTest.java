package dev.rondo.api.invoices;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Reply;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TaxTest extends BooksStory {
    private static final String RATES = "/v1/catalog/tax_rates";

    private final String customer = shop.customer("card_visa");

    @Test
    void aChangeOfRateLeavesOldInvoicesAndTheirCreditNotesAlone() {
        String old = rate("'percentage':19")
                .is(201)
                .has("{'object':'tax_rate','tax_code':'standard','category':'S','country':null}")
                .id();
        shop.coupon("SPRING", "'name':'Spring','percentage':10,'duration':'forever'");
        String plan = shop.plan(
                1000,
                "'components':[{'code':'s','name':'Editors','type':'seat','unit_amount':500,'included_units':1}]");
        String subscription = shop.signUp(customer, plan, "'quantities':{'s':3}", "'coupon_code':'SPRING'")
                .id();
        String april = latest(subscription);
        String issued =
                "{'subtotal':2000,'discount':200,'tax':342,'total':2142,'amount_paid':2142,'document_number':'1','taxes':[{'name':'VAT','percentage':19,'taxable_amount':1800,'amount':342,'category':'S'}],"
                        + "'lines':[{'net_amount':900,'tax_indexes':[0],'coupon_names':['Spring']},{'description':'Editors','free_quantity':1}]}";
        invoice(april).has(issued);

        rate("'percentage':21,'starts_at':'2026-05-01'").invalid("starts_at");
        shop.patch(RATES + "/" + old, "{'ends_at':'2026-05-01'}").has("{'ends_at':'2026-05-01'}");
        rate("'percentage':21,'starts_at':'2026-05-01'").is(201);
        shop.get("/v1/subscriptions/" + subscription + "/upcoming-invoice")
                .has("{'tax':378,'total':2178,'document_number':null}");
        shop.advanceTo("2026-05-02");
        shop.delete(RATES + "/" + old).ok();
        shop.get(RATES + "/" + old).is(404);

        invoice(april).has(issued);
        shop.creditNote(
                        april,
                        "'lines':[{'invoice_line_id':'" + invoice(april).text("/lines/0/id") + "','amount':100}]")
                .has("{'subtotal':100,'tax':19,'total':119,'taxes':[{'percentage':19}]}");
        shop.get("/v1/reports/tax?from=2026-05-01&to=2026-05-31")
                .has(
                        "{'rows':[{'currency':'usd','percentage':19,'taxable_amount':-100,'tax':-19,'credited_tax':19},{'percentage':21,'taxable_amount':1800,'tax':378,'credited_tax':0}]}");
        shop.get("/v1/reports/tax?to=2026-04-30").has("{'rows':[{'percentage':19,'tax':342}]}");
    }

    @Test
    void anInclusivePlanIsChargedAsItIsAndCountsAsRevenueWithoutItsTax() {
        rate("'percentage':7,'tax_code':'books'").is(201);
        String subscription = shop.signUp(customer, shop.plan(1070, "'tax_behavior':'inclusive','tax_code':'books'"))
                .id();
        invoice(latest(subscription))
                .has(
                        "{'subtotal':1070,'tax':70,'total':1070,'tax_behavior':'inclusive','lines':[{'amount':1070,'net_amount':1000,'tax_code':'books'}]}");
        assertThat(books.entries()).contains("2026-04-01 invoice: receivable 1070, tax -70, deferred-revenue -1000");
        shop.get("/v1/overview").has("{'currencies':[{'mrr':1000}]}");
    }

    @Test
    void theInvoiceOfASubscriptionThatNeverBeganOwesNoTax() {
        rate("'percentage':19").is(201);
        shop.signUp(shop.customer("card_insufficient_funds"), shop.plan(1000));
        shop.get("/v1/reports/tax").has("{'rows':[{'taxable_amount':0,'tax':0,'credited_tax':190}]}");
    }

    @Test
    void sendingAnUnconfirmedVatIdAgainDoesNotConfirmIt() {
        String path = "/v1/customers/" + customer;
        shop.patch(path, "{'tax_id':'FR40303265045','tax_id_confirmed':false}").ok();
        shop.patch(path, "{'tax_id':'FR 40303265045'}").has("{'tax_id_confirmed':false}");
        shop.patch(path, "{'tax_id':'DE136695976'}").has("{'tax_id_confirmed':true}");
    }

    @Test
    void theRatesOfTheEuAreAddedWhereThereIsNone() {
        rate("'percentage':16,'country':'de'").has("{'country':'DE'}");
        shop.post(RATES + "/eu", "{'scheme':'home'}").invalid("scheme");
        assertThat(shop.post(RATES + "/eu", "{'scheme':'oss'}").is(201).json().get("data"))
                .hasSize(26);
        assertThat(shop.post(RATES + "/eu", "{'scheme':'oss'}").json().get("data"))
                .isEmpty();
        shop.get(RATES + "?country=FI").has("{'data':[{'name':'VAT','percentage':25.5}]}");
        shop.get(RATES + "?country=DE").has("{'data':[{'percentage':16}]}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
        'percentage':100.5                                            | percentage
        'percentage':5.12345                                          | percentage
        'percentage':5,'country':'Germany'                            | country
        'percentage':5,'state':'BC'                                   | country
        'percentage':5,'starts_at':'2026-05-01','ends_at':'2026-05-01' | ends_at
        'percentage':5,'category':'Z'                                 | category
        'percentage':0,'category':'E'                                 | exemption_reason
        """)
    void aRateThatMakesNoSenseIsRefusedByItsField(String fields, String field) {
        rate(fields).invalid(field);
    }

    private Reply rate(String fields) {
        return shop.post(RATES, "{'name':'VAT'," + fields + "}");
    }
}
