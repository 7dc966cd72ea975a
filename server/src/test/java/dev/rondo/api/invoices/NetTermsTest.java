package dev.rondo.api.invoices;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Reply;
import org.junit.jupiter.api.Test;

class NetTermsTest extends BooksStory {
    private final String customer = shop.customerWithoutCard();

    @Test
    void anInvoiceOnTermsIsHalfPaidGoesOverdueAndIsCredited() {
        var invoice = shop.invoice(customer, 10000, SENT, "'days_until_due':14")
                .is(201)
                .has(
                        "{'status':'open','subscription_id':null,'due_at':'2026-04-15','paid_at':null,'collection_method':'send_invoice'}")
                .id();
        shop.advanceTo("2026-04-10");
        on(invoice, "pay", "'amount':5000,'reference':'TR-1','paid_at':'2026-04-08'")
                .has(
                        "{'status':'open','amount_due':5000,'overdue':false,'payments':[{'reference':'TR-1','paid_at':'2026-04-08','gateway_reference':null}]}");
        shop.advanceTo("2026-04-20");
        invoice(invoice).has("{'status':'open','overdue':true}");
        shop.creditNote(
                        invoice,
                        "'lines':[{'invoice_line_id':'" + invoice(invoice).text("/lines/0/id") + "','amount':5000}]")
                .is(201)
                .has(
                        "{'number':1,'subtotal':5000,'tax':0,'total':5000,'amount_off_invoice':5000,'amount_to_credit':0}");

        invoice(invoice)
                .has(
                        "{'status':'paid','amount_paid':5000,'amount_credited':5000,'amount_due':0,'overdue':false,'paid_at':'2026-04-20'}");
        assertThat(eventsOf(customer))
                .containsExactly(
                        "invoice.issued", "invoice.updated", "invoice.overdue", "credit_note.issued", "invoice.paid");
        assertThat(books.entries())
                .containsExactly(
                        "2026-04-01 invoice: receivable 10000, one-off -10000",
                        "2026-04-08 payment: receivable -5000, bank 5000",
                        "2026-04-20 credit_note: receivable -5000, one-off 5000");
    }

    @Test
    void aSubscriptionOnTermsNeedsNoCardAndIsPastDueWhileAnInvoiceIsOverdue() {
        var subscription = shop.signUp(customer, shop.plan(3000), SENT, "'days_until_due':10")
                .has("{'status':'active','collection_method':'send_invoice','days_until_due':10}")
                .id();
        var first = latest(subscription);
        shop.advanceTo("2026-05-20");
        shop.subscription(subscription).has("{'status':'past_due','dunning':null}");
        assertThat(shop.invoiceStatuses(subscription)).containsExactly("open", "open");

        shop.update(subscription, "'days_until_due':60").has("{'status':'past_due','days_until_due':60}");
        on(first, "pay", "").ok();
        shop.subscription(subscription).has("{'status':'past_due'}");
        on(latest(subscription), "pay", "").ok();
        shop.subscription(subscription).has("{'status':'active'}");
    }

    @Test
    void aCancelWritesNothingOffAndKeepsThePeriod() {
        var subscription = shop.signUp(customer, shop.plan(3000), SENT, "'days_until_due':5")
                .id();
        shop.advanceTo("2026-04-10");
        shop.act(subscription, "cancel", "'at':'period_end'").has("{'status':'past_due','cancel_at':'2026-05-01'}");
        shop.act(subscription, "cancel").has("{'status':'canceled'}");
        shop.advanceTo("2026-09-01");

        assertThat(shop.invoiceStatuses(subscription)).containsExactly("open");
        assertThat(shop.get("/v1/invoices?status=open").column("/id")).containsExactly(latest(subscription));
    }

    @Test
    void theTermsOfASubscriptionChangeForItsLaterInvoices() {
        var subscription = shop.signUp(customer, shop.plan(3000), SENT)
                .has("{'days_until_due':30}")
                .id();
        on(latest(subscription), "pay", "").ok();
        shop.update(subscription, "'collection_method':'charge_automatically'").refused(400, "payment_method_required");
        shop.card(customer, "card_visa");
        shop.update(subscription, "'collection_method':'charge_automatically','days_until_due':3")
                .invalid("days_until_due");
        shop.update(subscription, "'collection_method':'charge_automatically'").has("{'days_until_due':null}");
        shop.advanceTo("2026-05-01");

        assertThat(Reply.column(shop.invoices(subscription), "/collection_method"))
                .containsExactly("send_invoice", "charge_automatically");
        assertThat(shop.invoiceStatuses(subscription)).containsOnly("paid");
    }

    @Test
    void anExcessBecomesCreditWhichPaysTheNextOpenInvoice() {
        var first = shop.invoice(customer, 1000, SENT).id();
        var second = shop.invoice(customer, 300, SENT).id();
        on(first, "pay", "'amount':1500").has("{'status':'paid','amount_paid':1500,'amount_overpaid':500}");

        invoice(second).has("{'status':'paid','credit_applied':300}");
        customer(customer).has("{'credit_balance':{'usd':200}}");
    }

    @Test
    void aPaymentThatIsRecordedLateLeavesNoMonthWithANegativeReceivable() {
        var invoice = shop.invoice(customer, 1000, SENT).id();
        shop.advanceTo("2026-05-10");
        on(invoice, "write-off", "").ok();
        shop.advanceTo("2026-06-10");
        on(invoice, "pay", "'amount':1500,'paid_at':'2026-04-20'").ok();

        assertThat(books.entries())
                .endsWith(
                        "2026-04-20 payment: receivable -1500, bank 1500",
                        "2026-04-20 credit: receivable 500, customer-credit -500",
                        "2026-05-10 write_off: receivable -1000, bad-debt 1000",
                        "2026-05-10 write_off: receivable 1000, bad-debt -1000");
    }

    @Test
    void unusedTimeComesOffAnInvoiceThatIsWrittenOff() {
        var subscription = shop.signUp(customer, shop.plan(10000), SENT).id();
        var first = latest(subscription);
        on(first, "write-off", "").ok();
        shop.advanceTo("2026-04-16");
        shop.update(subscription, "'plan_code':'" + shop.plan(4000) + "','proration_behavior':'always_invoice'")
                .ok();

        on(first, "pay", "").has("{'amount_paid':5000}");
        assertThat(shop.totals(subscription)).containsExactly(10000L, 2000L);
    }

    @Test
    void aPaymentCannotBeDatedOutsideTheInvoicesLife() {
        var invoice = shop.invoice(customer, 1000, SENT).id();
        on(invoice, "pay", "'paid_at':'2026-04-02'").invalid("paid_at");
        on(invoice, "pay", "'paid_at':'2026-03-31'").invalid("paid_at");
        on(invoice, "pay", "'amount':1").ok();
        on(invoice, "void", "").refused(400, "invoice_partly_paid");
    }

    @Test
    void anInvoiceThatWasWrittenOffCanStillBeCollected() {
        var invoice = shop.invoice(customer, 1000, SENT).id();
        on(invoice, "write-off", "").has("{'status':'uncollectible'}");
        on(invoice, "write-off", "").refused(400, "invoice_not_open");
        on(invoice, "collect", "").refused(400, "payment_method_required");
        assertThat(books.balance("expenses:bad-debt")).isEqualTo(1000);

        shop.card(customer, "card_visa_declined");
        on(invoice, "collect", "").has("{'status':'uncollectible','payments':[{'status':'declined'}]}");
        on(invoice, "collect", "'payment_method_id':'" + shop.card(shop.customerWithoutCard(), "card_visa") + "'")
                .invalid("payment_method_id");
        on(invoice, "collect", "'payment_method_id':'" + shop.card(customer, "card_visa") + "'")
                .has("{'status':'paid'}");
        assertThat(books.balance("expenses:bad-debt")).isZero();
    }
}
