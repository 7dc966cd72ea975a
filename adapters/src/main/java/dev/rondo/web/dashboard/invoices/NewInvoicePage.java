package dev.rondo.web.dashboard.invoices;

import static dev.rondo.web.kit.view.Field.Kind.DECIMAL;
import static dev.rondo.web.kit.view.Field.Kind.RATE;
import static dev.rondo.web.kit.view.Field.Kind.SELECT;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.CreateInvoiceRequest;
import dev.rondo.v1.Customer;
import dev.rondo.v1.Invoice;
import dev.rondo.web.dashboard.fragments.CollectionFields;
import dev.rondo.web.dashboard.fragments.CustomerFragments;
import dev.rondo.web.dashboard.fragments.InvoiceFragments;
import dev.rondo.web.dashboard.fragments.TaxFragments;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Part;
import java.util.List;

/** Issues a one-off invoice in two steps: choose the customer, then type the lines. */
final class NewInvoicePage {
    private NewInvoicePage() {}

    static HttpResponse serve(Visit visit) {
        if (visit.request.query("customer").isEmpty()) {
            return visit.show(CustomerFragments.list(
                    visit,
                    new Page("New invoice")
                            .under("Invoices", Addresses.INVOICES)
                            .saying("Choose the customer."),
                    id -> Addresses.INVOICES + "/new?customer=" + id));
        }
        Customer customer = CustomerFragments.load(visit, visit.request.query("customer"));
        Form form = visit.form()
                .from(CreateInvoiceRequest.newBuilder()
                        .setCurrency(InvoiceFragments.usualCurrency(visit, customer.getId()))
                        .addLines(CreateInvoiceRequest.Line.getDefaultInstance())
                        .build());
        form.add(
                SELECT.field("currency", "Currency").needed().half().of(Amounts.currencies()),
                TaxFragments.behaviorField(),
                form.rows("lines", "Lines", "", "line", NewInvoicePage::line));
        CollectionFields.addForSale(form, customer);
        var page = new Page("New invoice")
                .under(Labels.name(customer), Addresses.customer(customer.getId()))
                .saying(
                        "Once it is issued, only a credit note can correct it. Any credit that the customer has pays it first.");
        return form.serve(page, "Issue invoice", () -> {
            Invoice issued = visit.rpcs
                    .invoices()
                    .createInvoice(form.read(CreateInvoiceRequest.newBuilder().setCustomerId(customer.getId()))
                            .build());
            return visit.done(
                    Addresses.invoice(issued.getId()),
                    "Invoice issued."
                            + (issued.getPaymentsCount() == 0 ? "" : " " + InvoicePages.chargeOutcome(issued)));
        });
    }

    private static List<Part> line(String path) {
        return List.of(
                TEXT.field(path + "description", "Description").needed(),
                DECIMAL.field(path + "quantity", "Quantity").half().hint("1 if left blank."),
                RATE.field(path + "unit_amount", "Unit price").needed().half(),
                TaxFragments.codeField(path + "tax_code"));
    }
}
