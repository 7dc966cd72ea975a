package dev.rondo.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Shop;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class InvoicePagesTest {
    private final Shop shop = Shop.merchantAt("2027-01-01");
    private final Tab tab = Tab.signedIn(shop);

    @Test
    void anInvoiceOnTermsIsHalfPaidGoesOverdueAndIsCredited() {
        String customer = shop.customerWithoutCard();
        String form = "/dashboard/invoices/new?customer=" + customer;
        assertThat(tab.page("/dashboard/invoices/new")).contains(form);
        assertThat(tab.page("/dashboard/customers/" + customer)).contains(form);
        String page = tab.submit(
                        form,
                        "currency",
                        "eur",
                        "lines[0].description",
                        "Workshop",
                        "lines[0].unit_amount",
                        "900",
                        "lines[1].description",
                        "Workbook",
                        "lines[1].quantity",
                        "8",
                        "lines[1].unit_amount",
                        "12,50",
                        "collection_method",
                        "COLLECTION_METHOD_SEND_INVOICE",
                        "days_until_due",
                        "14")
                .is(303)
                .header("location");
        shop.patch("/v1/customers/" + customer, "{'email':'new@example.com'}").ok();
        assertThat(tab.page(page))
                .contains("€1,000.00", "€12.50", "Jan 15, 2027", "customer@example.com", page + "/void")
                .doesNotContain("View subscription", "Period");

        shop.advanceTo("2027-01-10");
        assertThat(tab.through(page + "/pay", "amount", "500", "reference", "Transfer 77", "paid_at", "2027-01-08"))
                .contains("€500.00 is still due", "Partly paid", "Jan 8, 2027 · Transfer 77")
                .doesNotContain(page + "/void");

        shop.advanceTo("2027-01-16");
        assertThat(tab.page(page)).contains("€500.00 has been overdue since Jan 15, 2027");
        assertThat(tab.page("/dashboard/invoices")).contains(">Overdue<");

        String note = tab.submit(
                        page + "/credit-note", "_extent", "lines", "lines[0].amount", "500", "reason", "One day only")
                .is(303)
                .header("location");
        assertThat(tab.page(note)).contains("Credit note #1", page, "One day only", "Taken off the invoice");
        assertThat(tab.page(page)).contains(note, ">Paid<").doesNotContain("Overdue");
        assertThat(tab.page("/dashboard/credit-notes")).contains(note, "€500.00");
        assertThat(tab.page("/dashboard/events")).contains(note, "Credit note issued", "Invoice became overdue");
        assertThat(tab.page(note + "/pdf")).startsWith("%PDF");
        assertThat(tab.page("/dashboard/credit-notes/export")).contains("One day only");
        assertThat(shop.get("/v1/credit_notes/" + id(note) + "/pdf").is(200).header("content-disposition"))
                .contains("credit-note-1.pdf");
    }

    @Test
    void aDeclinedInvoiceIsWrittenOffAndCollectedFromAnotherCard() {
        String customer = shop.customer("card_visa_declined");
        String page = tab.submit(
                        "/dashboard/invoices/new?customer=" + customer,
                        "currency",
                        "usd",
                        "lines[0].description",
                        "Work",
                        "lines[0].unit_amount",
                        "20")
                .is(303)
                .header("location");
        assertThat(tab.page(page)).contains("Invoice issued. The card was declined.");
        assertThat(tab.through(page + "/collect")).contains("The card was declined.");
        assertThat(tab.through(page + "/write-off"))
                .contains("Uncollectible", page + "/collect")
                .doesNotContain(page + "/write-off");
        assertThat(tab.through(page + "/collect", "payment_method_id", shop.card(customer, "card_visa")))
                .contains("Payment collected.");
        shop.get("/v1/invoices/" + id(page)).has("{'status':'paid','amount_paid':2000}");
    }

    @Test
    void aCreditNotesRefusalStandsBesideItsLine() {
        String form = twoLines(shop.customerWithoutCard(), "send_invoice") + "/credit-note";
        assertThat(tab.submit(form, "_extent", "lines").is(422).body()).contains("at least one line");
        assertThat(tab.submit(form, "_extent", "lines", "lines[1].amount", "30.01")
                        .is(422)
                        .body())
                .contains("id=\"lines[1].amount-note\" class=\"error\"");
        assertThat(shop.get("/v1/credit_notes").column("/id")).isEmpty();
    }

    @Test
    void aPaidInvoiceIsCreditedOnceAndSettledAsChosen() {
        String page = twoLines(shop.customer("card_visa"), "charge_automatically");
        String path = page + "/credit-note";
        Map<String, String> form =
                tab.form(path, "_extent", "lines", "lines[1].amount", "30", "settle", "SETTLE_REFUND");
        tab.post(path, form).is(303);
        tab.post(path, form).is(303);
        assertThat(tab.page(path)).contains("Up to $10.00.", "Already credited in full.");
        tab.submit(path, "_extent", "all", "settle", "SETTLE_CREDIT").is(303);

        shop.get("/v1/credit_notes")
                .has(
                        "{'data':[{'amount_to_credit':1000},{'amount_to_refund':3000,'lines':[{'description':'Second'}]}]}");
        assertThat(tab.page(page)).doesNotContain(path);
    }

    @Test
    void anOverpaymentShowsAsCreditAndAVoidAsACreditNote() {
        String customer = shop.customerWithoutCard();
        String withdrawn = twoLines(customer, "send_invoice");
        assertThat(tab.page(withdrawn + "/collect")).contains("This customer has no card");
        assertThat(tab.through(withdrawn + "/void")).contains("The invoice was voided");
        assertThat(tab.through(twoLines(customer, "send_invoice") + "/pay", "amount", "45"))
                .contains("The invoice is paid.", "Overpaid, kept as credit", "$5.00");
    }

    @Test
    void aKeyThatOnlyReadsInvoicesIsOfferedNothingElse() {
        String page = twoLines(shop.customerWithoutCard(), "send_invoice");
        String note = shop.post(
                        "/v1/credit_notes",
                        "{'invoice_id':'%s'}".formatted(id(twoLines(shop.customerWithoutCard(), "send_invoice"))))
                .id();
        Tab reader = Tab.signedIn(shop.withKey("'scopes':['invoices:read','events:read']"));

        assertThat(reader.page(page))
                .contains(page + "/pdf", "/dashboard/journal")
                .doesNotContain(
                        page + "/pay", page + "/credit-note", "/dashboard/customers", "/dashboard/subscriptions");
        assertThat(reader.page("/dashboard/invoices")).doesNotContain("New invoice");
        assertThat(reader.page("/dashboard/events")).contains("/dashboard/credit-notes/" + note);
        for (String action : List.of("pay", "collect", "write-off", "void", "refund", "credit-note")) {
            reader.get(page + "/" + action).is(403);
        }
    }

    /** Issues an invoice of $10 and $30, and returns its page. */
    private String twoLines(String customer, String method) {
        return "/dashboard/invoices/"
                + shop.post(
                                "/v1/invoices",
                                "{'customer_id':'%s','currency':'usd','collection_method':'%s','lines':[{'description':'First','unit_amount':1000},{'description':'Second','unit_amount':3000}]}"
                                        .formatted(customer, method))
                        .id();
    }

    private static String id(String page) {
        return page.substring(page.lastIndexOf('/') + 1);
    }
}
