package dev.rondo.api.invoices;

import static dev.rondo.testing.Reply.assertHas;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Reply;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class OneOffTest extends BooksStory {
    @Test
    void aOneOffInvoiceIsChargedAtOnceAndOnlyOnceForAKey() {
        var body =
                "{'customer_id':'%s','currency':'USD','tax_behavior':'inclusive','lines':[{'description':'Hours','quantity':2.5,'unit_amount':8001,'tax_code':'services'},{'description':'Travel','unit_amount':500}]}"
                        .formatted(shop.customer("card_visa"));
        var first = shop.write("POST", "/v1/invoices", body, "one-key-for-one-invoice")
                .has(
                        "{'number':1,'status':'paid','total':20503,'due_at':'2026-04-01','paid_at':'2026-04-01','tax_behavior':'inclusive',"
                                + "'lines':[{'type':'one_off','quantity':2.5,'unit_amount':8001,'amount':20003,'tax_code':'services'},{'quantity':1}]}");

        assertThat(shop.write("POST", "/v1/invoices", body, "one-key-for-one-invoice")
                        .body())
                .isEqualTo(first.body());
        assertThat(invoice(first.id()).body()).isEqualTo(first.body());
    }

    @Test
    void whatCannotBeInvoicedIsRefusedByName() {
        var customer = shop.customerWithoutCard();
        shop.invoice(customer, 1000).refused(400, "payment_method_required");
        shop.invoice(customer, 1000, "'days_until_due':3").invalid("days_until_due");
        shop.invoice(customer, 1_000_000_000_001L, SENT).invalid("lines[0].unit_amount");
        shop.post("/v1/invoices", "{'customer_id':'%s','currency':'usd','lines':[{'quantity':-1}]}".formatted(customer))
                .invalid("lines[0].description", "lines[0].unit_amount", "lines[0].quantity");
        shop.get("/v1/invoices").has("{'data':[]}");
    }

    @Test
    void itIsPaidRefundedAndCreditedInABoundedNumberOfPartsAndTheRestAtOnce() {
        Reply issued = shop.invoice(shop.customerWithoutCard(), 1000, SENT);
        String path = "/v1/invoices/" + issued.id();
        String part = "'lines':[{'invoice_line_id':'" + issued.text("/lines/0/id") + "','amount':1}]";

        IntStream.range(0, 100)
                .forEach(i -> shop.post(path + "/pay", "{'amount':1}").ok());
        shop.post(path + "/pay", "{'amount':1}").refused(400, "too_many_parts");
        shop.post(path + "/pay", "{'amount':900}").has("{'status':'paid'}");

        IntStream.range(0, 100)
                .forEach(i -> shop.post(path + "/refund", "{'amount':1}").ok());
        shop.post(path + "/refund", "{'amount':1}").refused(400, "too_many_parts");
        shop.creditNote(issued.id(), part).refused(400, "too_many_parts");
        shop.creditNote(issued.id()).has("{'total':900}");
    }

    @Test
    void aDeclinedOneIsRetriedOnTheDefaultCardAndAtLastWrittenOff() {
        var lost = shop.invoice(shop.customer("card_visa_declined"), 1000)
                .has("{'status':'open'}")
                .id();
        var customer = shop.customer("card_visa_declined");
        var saved = shop.invoice(customer, 1000).id();
        shop.advanceTo("2026-04-05");
        shop.card(customer, "card_visa", "'set_as_default':true");
        shop.advanceTo("2026-05-01");

        assertThat(Reply.column(
                        invoice(lost).has("{'status':'uncollectible'}").json().get("payments"), "/attempted_at"))
                .map(time -> time.substring(5, 10))
                .containsExactly("04-01", "04-04", "04-09", "04-16");
        invoice(saved).has("{'status':'paid','paid_at':'2026-04-05'}");
    }

    @Test
    void aChargeWaitsForTheNextInvoiceAndCanBeRemovedUntilThen() {
        shop.coupon("HALF", "'percentage':50,'duration':'forever'");
        var subscription = shop.subscribe(shop.plan(1000), "'coupon_code':'HALF'");
        var charges = "/v1/subscriptions/" + subscription + "/charges";
        var kept = shop.post(charges, "{'description':'Training','amount':700}")
                .is(201)
                .has("{'currency':'usd'}")
                .id();
        var removed = shop.post(charges, "{'description':'Mistake','amount':9}").id();
        assertThat(shop.get(charges).column("/id")).containsExactly(removed, kept);
        shop.delete(charges + "/" + removed).has("{'amount':9}");
        shop.get("/v1/subscriptions/" + subscription + "/upcoming-invoice")
                .has("{'total':1200,'lines':[{'id':null},{'id':null}]}");
        shop.advanceTo("2026-06-01");

        assertThat(shop.totals(subscription)).containsExactly(500L, 1200L, 500L);
        shop.delete(charges + "/" + kept).refused(404, "resource_not_found");
        shop.post(charges, "{'description':'Last','amount':300}").ok();
        shop.act(subscription, "cancel").ok();
        assertHas(shop.lastInvoice(subscription), "{'status':'paid','lines':[{'description':'Last','amount':300}]}");
        shop.post(charges, "{'description':'Late','amount':300}").refused(400, "subscription_not_modifiable");
    }

    @Test
    void documentsKeepTheirPartiesWhateverIsEditedLater() {
        shop.patch("/v1/settings", "{'address':'1 Old Road\\nOldtown'}").ok();
        var customer = shop.customer("card_visa");
        shop.patch("/v1/customers/" + customer, "{'first_name':'Ada'}").ok();
        var subscription = shop.signUp(customer, shop.plan(1000)).id();
        var note = shop.creditNote(latest(subscription)).id();
        String before = invoice(latest(subscription))
                        .has(
                                "{'seller':{'name':'Shop','address_lines':['1 Old Road','Oldtown']},'buyer':{'name':'Ada','email':'customer@example.com'}}")
                        .body()
                + shop.get("/v1/credit_notes/" + note).body();

        shop.patch("/v1/settings", "{'name':'Renamed','address':null}").ok();
        shop.patch("/v1/customers/" + customer, "{'first_name':'Grace','email':'new@example.com'}")
                .ok();
        shop.patch(
                        "/v1/catalog/plans/" + shop.subscription(subscription).text("/plan/id"),
                        "{'name':'Other','amount':5}")
                .ok();

        assertThat(invoice(latest(subscription)).body()
                        + shop.get("/v1/credit_notes/" + note).body())
                .isEqualTo(before);
        shop.advanceTo("2026-05-01");
        invoice(latest(subscription)).has("{'seller':{'name':'Renamed','address_lines':[]},'buyer':{'name':'Grace'}}");
    }

    @Test
    void listsFilterByStatusAndDateAndPageFromAnyInvoice() {
        var customer = shop.customerWithoutCard();
        List<String> ids = new ArrayList<>();
        for (int day = 1; day <= 4; day++) {
            shop.advanceTo("2026-04-0" + day + "T12:00:00Z");
            ids.add(shop.invoice(customer, 100, SENT).id());
        }
        on(ids.get(2), "pay", "").ok();
        on(ids.get(0), "void", "").ok();

        assertThat(shop.get("/v1/invoices?status=open,void&starting_after=" + ids.get(2))
                        .column("/number"))
                .containsExactly("2", "1");
        assertThat(shop.get("/v1/invoices?status=paid,void&sort=number").column("/number"))
                .containsExactly("1", "3");
        assertThat(shop.get("/v1/invoices?created_from=2026-04-02&created_to=2026-04-03")
                        .column("/number"))
                .containsExactly("3", "2");
        assertThat(shop.get("/v1/invoices?status=open&created_to=2026-04-04T12:00:00Z")
                        .column("/number"))
                .containsExactly("2");
        shop.get("/v1/invoices?created_from=2026-04-03&created_to=2026-04-02").invalid("created_to");
    }
}
