package dev.rondo.gateways;

import static dev.rondo.gateways.StripeShop.soon;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Bookkeeping;
import dev.rondo.testing.FakeAccount;
import dev.rondo.testing.FakeStripe.Fault;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class CorrectionsTest {
    private final StripeShop it = StripeShop.open();
    private final Shop shop = it.shop();
    private final FakeAccount stripe = it.stripe();

    @AfterEach
    void theBooksAreRight() {
        it.audit().has("{'differences':[]}");
    }

    @Test
    void refundsAddUpToWhatWasPaidAndNoMore() {
        var subscription = it.subscribe(5000);
        String refund = it.invoicePath(subscription) + "/refund";
        shop.post(refund, "{'amount':2000}").has("{'amount_refunded':2000}");
        assertThat(shop.post(refund, "{'amount':5000}").is(400).body()).contains("50.00", "30.00");
        shop.post(refund, "{}").has("{'amount_refunded':5000}");
        shop.post(refund, "{'amount':1}").refused(400, "refund_exceeds_payment");
        assertThat(it.refunded()).containsExactly("2000", "3000");
        assertThat(shop.eventTypes(subscription)).containsSubsequence("invoice.refunded", "invoice.refunded");
    }

    @Test
    void concurrentRefundsNeverExceedThePayment() {
        String invoice = it.invoicePath(it.subscribe(1000));
        assertThat(atOnce(Collections.nCopies(8, invoice + "/refund"), "{'amount':300}"))
                .filteredOn(reply -> reply.status() == 200)
                .hasSize(3);
        soon(() -> shop.get(invoice).has("{'amount_refunded':900}"));
        assertThat(stripe.requests()).isEqualTo(4);
    }

    @ParameterizedTest
    @EnumSource(names = {"LOST_REPLY", "LOST_REQUEST", "ERROR_AFTER_MOVING", "PROCESSING"})
    void aFaultEndsInOneRefund(Fault fault) {
        String invoice = it.invoicePath(it.subscribe(1000));
        stripe.next(fault);
        shop.post(invoice + "/refund", "{'amount':300}").has("{'amount_refunded':0,'refunds':[{'status':'unknown'}]}");
        stripe.finishProcessing(true);
        soon(() -> shop.get(invoice).has("{'amount_refunded':300}"));
        assertThat(it.refunded()).containsExactly("300");
    }

    @Test
    void aPendingRefundThatFailsCanBeAskedForAgain() {
        String invoice = it.invoicePath(it.subscribe(1000));
        stripe.next(Fault.PROCESSING);
        shop.post(invoice + "/refund", "{}").ok();
        stripe.finishProcessing(false);
        soon(() -> shop.get(invoice).has("{'amount_refunded':0,'refunds':[{'status':'failed'}]}"));
        shop.post(invoice + "/refund", "{}").has("{'amount_refunded':1000}");
    }

    @Test
    void aRefundThatFailsLeavesNoCreditNoteButACreditNoteWhoseRefundFailsLeavesCredit() {
        var invoice = shop.lastInvoice(it.subscribe(1000));
        String path = "/v1/invoices/" + invoice.get("id").asText();
        stripe.next(Fault.PROCESSING);
        shop.post(path + "/refund", "{}").ok();
        stripe.finishProcessing(false);
        soon(() -> shop.get(path).has("{'refunds':[{'status':'failed'}]}"));
        shop.get("/v1/credit_notes").has("{'data':[]}");

        stripe.next(Fault.PROCESSING);
        shop.creditNote(invoice.get("id").asText(), "'settle':'refund'").has("{'amount_to_refund':1000}");
        it.audit().has("{'differences':[]}");
        stripe.finishProcessing(false);
        String customer = "/v1/customers/" + invoice.get("customer_id").asText();
        soon(() -> shop.get(customer).has("{'credit_balance':{'usd':1000}}"));

        shop.post(path + "/refund", "{}").has("{'amount_refunded':1000}");
        shop.get(customer).has("{'credit_balance':{}}");
        shop.get("/v1/credit_notes").has("{'data':[{'total':1000}]}");
        assertThat(new Bookkeeping(shop).balance("assets:gateway")).isZero();
    }

    @ParameterizedTest
    @CsvSource({"void,void", "pay,paid"})
    void closingTheOpenInvoiceByHandEndsDunning(String action, String status) {
        var subscription = renewedWith(Fault.DECLINE);
        shop.post(it.invoicePath(subscription) + "/" + action, "{}").has("{'status':'" + status + "'}");
        shop.post(it.invoicePath(subscription) + "/" + action, "{}").refused(400, "invoice_not_open");
        shop.advanceTo("2026-02-28");
        shop.subscription(subscription).has("{'status':'active'}");
        assertThat(stripe.requests()).isEqualTo(2);
    }

    @Test
    void moneyReceivedElsewhereIsRefundedElsewhere() {
        String invoice = it.invoicePath(renewedWith(Fault.DECLINE));
        shop.post(invoice + "/pay", "{}").ok();
        shop.post(invoice + "/refund", "{}").has("{'amount_refunded':1000}");
        assertThat(stripe.requests()).isEqualTo(2);
    }

    @Test
    void anUnknownChargeBlocksPayAndVoid() {
        stripe.next(Fault.PROCESSING);
        String invoice = it.invoicePath(it.subscribe(1000));
        atOnce(List.of(invoice + "/pay", invoice + "/void"), "{}")
                .forEach(reply -> reply.refused(409, "payment_pending"));
    }

    @ParameterizedTest
    @CsvSource({"true,paid", "false,uncollectible"})
    void aWriteOffWaitsForTheOutcome(boolean succeeds, String status) {
        var subscription = renewedWith(Fault.PROCESSING);
        shop.act(subscription, "cancel").has("{'status':'canceled'}");
        it.invoice(subscription).has("{'status':'open'}");
        stripe.finishProcessing(succeeds);
        StripeShop.letPass(Duration.ofMinutes(1));
        soon(() -> it.invoice(subscription).has("{'status':'" + status + "'}"));
    }

    @Test
    void anAmountUnderTheMinimumIsCarriedAndAtLastWrittenOff() {
        var subscription = it.subscribe(30);
        shop.advanceTo("2026-03-01");
        shop.act(subscription, "cancel").ok();
        assertThat(shop.totals(subscription)).containsExactly(30L, 60L, 30L, 30L);
        assertThat(shop.invoiceStatuses(subscription)).containsExactly("carried", "paid", "carried", "uncollectible");
        assertThat(it.charged()).containsExactly("60");
    }

    private String renewedWith(Fault fault) {
        var subscription = it.subscribe(1000);
        stripe.next(fault);
        shop.advanceTo("2026-02-01");
        return subscription;
    }

    private List<Reply> atOnce(List<String> paths, String body) {
        List<CompletableFuture<Reply>> calls = paths.stream()
                .map(path ->
                        CompletableFuture.supplyAsync(() -> shop.post(path, body), task -> new Thread(task).start()))
                .toList();
        return calls.stream().map(CompletableFuture::join).toList();
    }
}
