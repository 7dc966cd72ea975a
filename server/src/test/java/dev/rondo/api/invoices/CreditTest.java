package dev.rondo.api.invoices;

import static dev.rondo.testing.Reply.assertHas;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.testing.Reply;
import java.util.List;
import org.junit.jupiter.api.Test;

class CreditTest extends BooksStory {
    private final String customer = shop.customer("card_visa");
    private final String credits = "/v1/customers/" + customer + "/credits";

    @CanIgnoreReturnValue
    private Reply grant(long amount, String more) {
        return shop.post(credits, "{'amount':%d,'currency':'usd'%s}".formatted(amount, more));
    }

    private List<String> history() {
        return shop.all(credits + "?sort=created_at", "starting_after").stream()
                .map(it -> it.get("type").asText() + " " + it.get("amount"))
                .toList();
    }

    @Test
    void whatExpiresFirstIsUsedFirstAndTheRestExpires() {
        var subscription = shop.signUp(customer, shop.plan(1000)).id();
        var lasting = grant(700, ",'description':'Goodwill'").is(201).id();
        grant(1500, ",'expires_at':'2026-05-01T00:00:01Z'").ok();
        shop.advanceTo("2026-06-01");

        assertThat(history())
                .containsExactly("granted 700", "granted 1500", "applied -1000", "expired -500", "applied -700");
        assertHas(shop.lastInvoice(subscription), "{'credit_applied':700,'amount_paid':300}");
        shop.get(credits + "/" + lasting).has("{'description':'Goodwill','expires_at':null}");
    }

    @Test
    void creditPaysAnotherSubscriptionOutOfDunning() {
        var subscription = shop.signUp(
                        customer,
                        shop.plan(1000),
                        "'payment_method_id':'" + shop.card(customer, "card_fails_after_first") + "'")
                .id();
        shop.advanceTo("2026-05-02");
        grant(400, "").ok();
        shop.subscription(subscription).has("{'status':'past_due'}");
        shop.creditNote(shop.invoices(subscription).get(0).get("id").asText()).has("{'amount_to_credit':1000}");

        shop.subscription(subscription).has("{'status':'active','dunning':null}");
        customer(customer).has("{'credit_balance':{'usd':400}}");
    }

    @Test
    void aCreditNoteReturnsCreditWithItsExpiry() {
        grant(1000, ",'expires_at':'2026-04-10'").ok();
        shop.creditNote(shop.invoice(customer, 1300).id()).has("{'amount_to_credit':1300}");
        shop.advanceTo("2026-04-20");

        customer(customer).has("{'credit_balance':{'usd':300}}");
    }

    @Test
    void whatAnotherSystemBilledStaysOffTheInvoiceOfAChange() {
        var plan = shop.plan(3000, "'components':[{'code':'seats','type':'seat','unit_amount':1000}]");
        shop.post(
                        "/v1/import/subscriptions",
                        "{'rows':[{'email':'a@example.com','plan_code':'%s','billing_id':'card_visa','next_billing_date':'2026-05-01'}]}"
                                .formatted(plan))
                .ok();
        var subscription = shop.get("/v1/subscriptions").text("/data/0/id");
        shop.advanceTo("2026-04-16");
        shop.update(subscription, "'quantities':{'seats':2},'proration_behavior':'always_invoice'")
                .ok();
        shop.update(
                        subscription,
                        "'plan_code':'" + shop.plan(0)
                                + "','quantities':{'seats':0},'proration_behavior':'always_invoice'")
                .ok();

        assertThat(shop.totals(subscription)).containsExactly(1000L, -2500L);
    }

    @Test
    void creditIsTakenBackOnlyAsFarAsItGoes() {
        grant(300, "").ok();
        grant(300, "").ok();
        grant(-700, "").refused(400, "insufficient_credit");
        grant(0, "").invalid("amount");
        grant(5, ",'expires_at':'2026-04-01'").invalid("expires_at");
        grant(-500, "").has("{'type':'revoked','amount':-500}");

        customer(customer).has("{'credit_balance':{'usd':100}}");
    }

    @Test
    void prepaidCreditComesWhenItsInvoiceIsPaidAndGoesWithARefund() {
        var sale = grant(1000, ",'price':800," + SENT).has("{'type':'prepaid','pending':true,'amount':1000}");
        var invoice = sale.text("/invoice_id");
        customer(customer).has("{'credit_balance':{}}");
        on(invoice, "collect", "").has("{'status':'paid','lines':[{'type':'prepaid_credit','amount':800}]}");
        shop.get(credits + "/" + sale.id()).has("{'pending':false,'amount':1000}");
        shop.invoice(customer, 250).has("{'credit_applied':250}");

        on(invoice, "refund", "").has("{'amount_refunded':600}");
        customer(customer).has("{'credit_balance':{}}");
        assertThat(books.balance("expenses:granted-credit")).isEqualTo(50);
        assertThat(books.balance("liabilities:deferred-revenue")).isZero();
    }

    @Test
    void aDowngradeAndARefundGiveTheMoneyBackOnce() {
        var subscription = shop.signUp(customer, shop.plan(10000)).id();
        var paid = latest(subscription);
        shop.advanceTo("2026-04-04");
        shop.update(subscription, "'plan_code':'" + shop.plan(0) + "','proration_behavior':'always_invoice'")
                .ok();
        customer(customer).has("{'credit_balance':{'usd':9000}}");

        on(paid, "refund", "").has("{'amount_refunded':10000}");
        customer(customer).has("{'credit_balance':{}}");
        shop.get("/v1/credit_notes?invoice_id=" + paid).has("{'data':[{'origin':'refund','total':1000}]}");
        shop.advanceTo("2026-06-01");
        assertThat(books.balance("revenue")).isZero();
    }

    @Test
    void aRefundWithdrawsCreditThatWaits() {
        var subscription = shop.signUp(customer, shop.plan(10000)).id();
        var paid = latest(subscription);
        shop.advanceTo("2026-04-04");
        shop.update(subscription, "'plan_code':'" + shop.plan(0) + "'").ok();
        on(paid, "refund", "'amount':4000").ok();
        shop.advanceTo("2026-05-01");

        assertThat(shop.totals(subscription)).containsExactly(10000L, -5000L);
    }

    @Test
    void aCreditNoteIsSettledAsAskedAndNumberedApart() {
        grant(300, "").ok();
        var invoice = shop.invoice(customer, 2000).id();
        var line = "'lines':[{'invoice_line_id':'" + invoice(invoice).text("/lines/0/id") + "','amount':%d}]";
        shop.creditNote(invoice, line.formatted(2001)).refused(400, "credit_exceeds_invoice");
        shop.creditNote(invoice, "'lines':[{'invoice_line_id':'" + invoice + "'}]")
                .invalid("lines[0].invoice_line_id");
        shop.creditNote(invoice, line.formatted(200), "'settle':'elsewhere','reason':'Cash'")
                .has("{'number':1,'amount_to_refund':200,'reason':'Cash'}");
        shop.creditNote(invoice, "'settle':'refund'")
                .has("{'number':2,'total':1800,'amount_to_refund':1500,'amount_to_credit':300}");
        shop.creditNote(invoice).refused(400, "credit_exceeds_invoice");

        invoice(invoice).has("{'amount_paid':1700,'amount_refunded':1700,'amount_credited':0}");
        assertThat(books.balance("assets:gateway")).isEqualTo(200);
        assertThat(shop.get("/v1/credit_notes?customer_id=" + customer + "&sort=number")
                        .column("/number"))
                .containsExactly("1", "2");
    }

    @Test
    void voidingIssuesACreditNoteUnlessTheSubscriptionNeverBegan() {
        shop.signUp(shop.customer("card_visa_declined"), shop.plan(500)).has("{'status':'failed'}");
        grant(300, "").ok();
        on(shop.invoice(customer, 1000, SENT).id(), "void", "")
                .has("{'status':'void','credit_applied':0,'amount_credited':1000,'amount_due':0}");

        customer(customer).has("{'credit_balance':{'usd':300}}");
        shop.get("/v1/credit_notes").has("{'data':[{'origin':'void','total':1000}]}");
    }

    @Test
    void creditNoteEventsNeedTheScopeOfInvoices() {
        shop.creditNote(shop.invoice(customer, 1000).id()).ok();
        shop.withKey("'scopes':['events:read','subscriptions:read']")
                .get("/v1/events?types=credit_note.*")
                .is(403);
        shop.withKey("'scopes':['events:read','invoices:read']")
                .get("/v1/events?types=credit_note.*")
                .has("{'data':[{'data':{'object':{'object':'credit_note','number':1,'invoice_number':1}}}]}");
    }
}
