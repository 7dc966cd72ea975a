package dev.rondo.subscribers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Shop;
import dev.rondo.testing.Visitor;
import dev.rondo.testing.Visitor.Screen;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InvoiceLinkTest {
    @ParameterizedTest
    @ValueSource(strings = {"test", "stripe"})
    void aNewCardPaysTheInvoiceAndTakesOver(String gateway) {
        Store store = Store.on(gateway);
        String subscription = store.pastDue();
        String invoice = store.invoiceOf(subscription);
        String oldCard = store.shop().subscription(subscription).text("/payment_method/id");

        Screen page = store.invoicePage(invoice).says("Open", "Pay $30.00");
        Screen card = page.submit();
        assertThat(page.submit().url()).isEqualTo(card.url());
        card.submit("card", store.goodCard()).says("Paid");
        page.submit().says("Paid");

        store.shop()
                .get(invoice)
                .has("{'status':'paid','amount_paid':3000,'payments':[{'status':'declined'},{'status':'paid'}]}");
        assertThat(store.shop()
                        .subscription(subscription)
                        .has("{'status':'active','dunning':null}")
                        .text("/payment_method/id"))
                .isNotEqualTo(oldCard);
        store.shop().post(invoice + "/refund", "{'amount':500}").has("{'amount_refunded':500}");
        store.shop().advanceTo("2026-03-01");
        assertThat(store.shop().invoiceStatuses(subscription)).containsExactly("paid", "paid", "paid");
        store.booksAreRight();
    }

    @ParameterizedTest
    @ValueSource(strings = {"test", "stripe"})
    void aRetryWaitsWhileThePageIsOpen(String gateway) {
        Store store = Store.on(gateway);
        String subscription = store.pastDue();
        Instant retry = Instant.parse(store.shop().subscription(subscription).text("/dunning/next_attempt_at"));
        store.shop().advanceTo(retry.minusSeconds(60).toString());
        Screen card = store.invoicePage(store.invoiceOf(subscription)).submit();

        store.shop().advanceTo(retry.plusSeconds(60).toString());
        store.shop()
                .get(store.invoiceOf(subscription))
                .has("{'payments':[{'status':'declined'},{'status':'pending'}]}");
        card.submit("card", store.goodCard());
        store.shop().advanceTo("2026-02-28");

        store.shop()
                .get(store.invoiceOf(subscription))
                .has("{'amount_paid':3000,'payments':[{'status':'declined'},{'status':'paid'}]}");
        store.booksAreRight();
    }

    @Test
    void aPageThatWasLeftIsClosedBeforeTheRetryCharges() {
        Store store = Store.onStripe();
        String subscription = store.pastDue();
        Screen card = store.invoicePage(store.invoiceOf(subscription)).submit();

        store.shop().advanceTo("2026-02-20");
        assertThat(store.stripe().openSessions()).isZero();
        card.submit("card", "visa").says("Paid");

        store.shop()
                .get(store.invoiceOf(subscription))
                .has(
                        "{'payments':[{'status':'declined'},{'status':'failed','decline_code':'abandoned'},{'status':'paid'}]}");
        assertThat(store.stripe().charges()).hasSize(2);
        store.shop().get("/v1/attention_items").has("{'data':[]}");
        assertThat(store.events("invoice.collection_failed")).isEmpty();
    }

    @Test
    void aPaymentWhoseTabWasClosedIsFoundBeforeTheRetryCharges() {
        Store store = Store.onStripe();
        String subscription = store.pastDue();
        store.invoicePage(store.invoiceOf(subscription)).submit().press("card", "visa");

        store.shop().advanceTo("2026-02-20");

        store.shop().get(store.invoiceOf(subscription)).has("{'payments':[{'status':'declined'},{'status':'paid'}]}");
        assertThat(store.stripe().charges()).hasSize(2);
    }

    @Test
    void theMerchantsOwnPaymentClosesThePage() {
        Store store = Store.open();
        String invoice = store.invoiceOf(store.pastDue());
        Screen card = store.invoicePage(invoice).submit();

        store.shop().post(invoice + "/pay", "{}").has("{'status':'paid'}");
        card.submit("card", "card_visa").says("Paid");

        store.shop().get(invoice).has("{'amount_paid':3000,'amount_overpaid':0}");
        store.booksAreRight();
    }

    @Test
    void theBankAsksForAuthenticationOnThePage() {
        Store store = Store.open();
        Shop shop = store.shop();
        String invoice = "/v1/invoices/"
                + shop.invoice(shop.customer("card_authentication_required"), 5000)
                        .has("{'status':'open'}")
                        .id();
        assertThat(store.events("invoice.action_required")).hasSize(1);

        Screen card = new Visitor()
                .open(Store.firstLink(
                        store.emails("payment_failed").get(0).get("text").asText()))
                .submit();
        card.submit("card", "card_visa_declined").says("declined");
        card.submit("card", "card_authentication_required")
                .says("Confirm with your bank")
                .submit()
                .says("Paid");

        shop.get(invoice).has("{'status':'paid'}");
        store.booksAreRight();
    }

    @Test
    void aCardThatPaysAnInvoiceOnTermsIsNotKept() {
        Store store = Store.onStripe();
        Shop shop = store.shop();
        String customer = shop.customerWithoutCard();
        String invoice = "/v1/invoices/"
                + shop.invoice(customer, 5000, "'collection_method':'send_invoice'")
                        .id();
        shop.post(invoice + "/pay", "{'amount':1000}").ok();

        store.invoicePage(invoice)
                .says("Pay $40.00")
                .submit()
                .submit("card", "visa")
                .says("Paid");

        shop.get("/v1/customers/" + customer + "/payment_methods").has("{'data':[]}");
        shop.post(invoice + "/refund", "{'amount':4000}").has("{'refunds':[{'status':'paid'}]}");
        assertThat(store.invoicePage(invoice).click("1 (PDF)").html()).startsWith("%PDF");
        store.booksAreRight();
    }

    @Test
    void aDebitThatIsGivenOnThePageIsPendingUntilTheBankAnswers() {
        Store store = Store.onStripe();
        String subscription = store.pastDue();
        String invoice = store.invoiceOf(subscription);

        store.invoicePage(invoice).submit().submit("card", "debit").says("being processed");
        store.shop().advanceTo("2026-02-10");
        store.shop().get(invoice).has("{'status':'open','payments':[{'status':'declined'},{'status':'pending'}]}");
        store.stripe().finishProcessing(true);
        store.shop().advanceTo("2026-02-11");

        store.shop().subscription(subscription).has("{'status':'active'}");
        store.booksAreRight();
    }

    @Test
    void aLinkReachesNoOtherInvoicesCreditNote() {
        Store store = Store.open();
        Shop shop = store.shop();
        String own = store.invoiceOf(shop.subscribe(shop.plan(1000)));
        String others = shop.creditNote(
                        shop.invoice(shop.customer("card_visa"), 500).id())
                .id();

        Screen page = store.invoicePage(own);

        assertThat(page.go(page.url() + "/credit-notes/" + others).status()).isEqualTo(404);
    }
}
