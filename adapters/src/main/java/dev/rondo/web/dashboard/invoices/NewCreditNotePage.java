package dev.rondo.web.dashboard.invoices;

import static dev.rondo.web.kit.view.Field.Kind.MONEY;
import static dev.rondo.web.kit.view.Field.Kind.RADIOS;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.CreateCreditNoteRequest;
import dev.rondo.v1.CreateCreditNoteRequest.Settle;
import dev.rondo.v1.CreditNote;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.InvoiceLine;
import dev.rondo.v1.TaxBehavior;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.ApiException.FieldError;
import io.grpc.StatusRuntimeException;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Issues a credit note for all that remains of an invoice, or for an amount of each line. */
final class NewCreditNotePage {
    private static final String EXTENT = "_extent";
    private static final String BY_LINE = "lines";
    private static final Pattern LINE = Pattern.compile("^lines\\[(\\d+)]");

    private final Visit visit;
    private final Invoice invoice;
    private final Form form;

    private NewCreditNotePage(Visit visit) {
        this.visit = visit;
        this.invoice = InvoicePages.load(visit);
        this.form = visit.form().in(invoice.getCurrency());
    }

    static HttpResponse serve(Visit visit) {
        return new NewCreditNotePage(visit).serve();
    }

    private HttpResponse serve() {
        var credited = CreditedInvoice.of(visit, invoice);
        form.preset(EXTENT, BY_LINE)
                .add(RADIOS.field(EXTENT, "Credit")
                        .needed()
                        .of(
                                new Option(
                                        BY_LINE,
                                        "An amount of each line",
                                        "Lines that you leave blank are not credited."),
                                new Option("all", "All that remains", money(credited.remaining()))));
        for (int i = 0; i < invoice.getLinesCount(); i++) {
            InvoiceLine line = invoice.getLines(i);
            if (line.getAmount() > line.getDiscountAmount()) {
                long remaining = credited.remaining(line);
                form.add(MONEY.field("lines[" + i + "].amount", line.getDescription())
                        .hint(
                                remaining > 0
                                        ? "Up to " + money(remaining) + taxNote(line) + "."
                                        : "Already credited in full.")
                        .when(EXTENT, List.of(BY_LINE)));
            }
        }
        form.add(TEXT.field("reason", "Reason").hint("Printed on the credit note."));
        if (invoice.getAmountPaid() + invoice.getCreditApplied() > 0) {
            form.preset("settle", Settle.SETTLE_CREDIT.name())
                    .add(RADIOS.field("settle", "What was already paid")
                            .of(
                                    new Option(
                                            Settle.SETTLE_CREDIT,
                                            "Keep it as credit",
                                            "It pays the customer's next invoices."),
                                    new Option(Settle.SETTLE_REFUND, "Refund it", "It goes back the way it came."),
                                    new Option(
                                            Settle.SETTLE_ELSEWHERE,
                                            "I have paid it back myself",
                                            "Rondo only records that.")));
        }
        String effect = invoice.getAmountDue() > 0
                ? "It first lowers the " + money(invoice.getAmountDue()) + " that is due. "
                : "";
        return form.serve(
                InvoicePages.step(invoice, "Issue credit note", effect + "A credit note can't be undone."),
                "Issue credit note",
                () -> visit.done(Addresses.creditNote(issue().getId()), "Credit note issued."));
    }

    private static String taxNote(InvoiceLine line) {
        if (line.getTaxIndexesCount() == 0) {
            return "";
        }
        return line.getTaxBehavior() == TaxBehavior.TAX_BEHAVIOR_INCLUSIVE ? ", including tax" : ", before tax";
    }

    /** The form has a field for every line of the invoice, and the request lists only those that were filled in. */
    private CreditNote issue() {
        var request = form.read(CreateCreditNoteRequest.newBuilder().setInvoiceId(invoice.getId()));
        List<CreateCreditNoteRequest.Line> typed = List.copyOf(request.getLinesList());
        List<Integer> filled = IntStream.range(0, typed.size())
                .filter(i -> typed.get(i).getAmount() > 0)
                .boxed()
                .toList();
        if (filled.isEmpty() && form.get(EXTENT).equals(BY_LINE)) {
            throw ApiException.invalid("lines", "Type an amount for at least one line.");
        }
        request.clearLines();
        filled.forEach(i -> request.addLines(
                typed.get(i).toBuilder().setInvoiceLineId(invoice.getLines(i).getId())));
        try {
            return visit.rpcs.creditNotes().createCreditNote(request.build());
        } catch (StatusRuntimeException e) {
            throw renumbered(ApiException.from(e), filled);
        }
    }

    /** Turns a refusal's positions in the request's lines into those of the form's fields. */
    private static ApiException renumbered(ApiException refusal, List<Integer> filled) {
        UnaryOperator<String> inForm = path ->
                LINE.matcher(path).replaceFirst(line -> "lines[" + filled.get(Integer.parseInt(line.group(1))) + "]");
        String param = refusal.param();
        return new ApiException(
                refusal.status(),
                refusal.code(),
                refusal.getMessage(),
                param == null ? null : inForm.apply(param),
                refusal.fieldErrors().stream()
                        .map(error -> new FieldError(inForm.apply(error.field()), error.code(), error.message()))
                        .toList());
    }

    private String money(long minor) {
        return Amounts.money(minor, invoice.getCurrency());
    }
}
