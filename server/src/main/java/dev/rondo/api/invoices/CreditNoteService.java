package dev.rondo.api.invoices;

import static java.util.Objects.requireNonNull;

import dev.rondo.api.Spans;
import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.receivables.CreditNotes;
import dev.rondo.db.Database;
import dev.rondo.engine.Commands;
import dev.rondo.engine.Target;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.EnumBridge;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.receivables.InvoiceQueries;
import dev.rondo.store.receivables.Invoices;
import dev.rondo.v1.CreateCreditNoteRequest;
import dev.rondo.v1.CreditNoteDocument;
import dev.rondo.v1.CreditNoteServiceGrpc;
import dev.rondo.v1.ListCreditNotesRequest;
import dev.rondo.v1.ListCreditNotesResponse;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;

/** Issues and reads credit notes. */
public final class CreditNoteService implements Service {
    private static final EnumBridge<CreditNotes.Settle, CreateCreditNoteRequest.Settle> SETTLE =
            new EnumBridge<>(CreditNotes.Settle.class, CreateCreditNoteRequest.Settle.class);

    private final Database database;
    private final Merchants merchants;
    private final Commands commands;

    public CreditNoteService(Database database, Merchants merchants, Commands commands) {
        this.database = database;
        this.merchants = merchants;
        this.commands = commands;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return CreditNoteServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(CreditNoteServiceGrpc.getCreateCreditNoteMethod(), this::create);
        routes.add(CreditNoteServiceGrpc.getListCreditNotesMethod(), this::list);
        routes.add(
                CreditNoteServiceGrpc.getGetCreditNoteMethod(),
                (caller, request) -> document(caller, request.getId()).getCreditNote());
        routes.add(
                CreditNoteServiceGrpc.getGetCreditNoteDocumentMethod(),
                (caller, request) -> document(caller, request.getId()));
        routes.add(
                CreditNoteServiceGrpc.getGetCreditNoteXmlMethod(),
                (caller, request) -> document(caller, request.getId()));
    }

    private dev.rondo.v1.CreditNote create(Caller caller, CreateCreditNoteRequest request) {
        Invoice invoice = commands.invoice(caller, request.getInvoiceId(), "invoice_id");
        var wanted = new CreditNotes.Request(
                NewIds.next(),
                invoice.id(),
                IntStream.range(0, request.getLinesCount())
                        .mapToObj(index -> line(request, index))
                        .toList(),
                Inputs.ifSet(request.hasReason(), request.getReason()),
                SETTLE.read(request.getSettle(), CreditNotes.Settle.CREDIT));
        return commands.make(
                caller,
                wanted.id(),
                id -> Target.of(invoice),
                (books, context) -> {
                    if (request.getLinesCount() > 0) {
                        PartLimit.checkCreditNote(books.ledger().get(invoice.id()));
                    }
                    return books.post(invoice.id(), it -> CreditNotes.issue(it, wanted, context.now()), context.now());
                },
                (books, id) -> books.ledger().get(invoice.id()).creditNotes().stream()
                        .filter(note -> note.id().equals(id))
                        .map(note -> InvoiceView.of(invoice, note))
                        .findFirst()
                        .orElseThrow());
    }

    private ListCreditNotesResponse list(Caller caller, ListCreditNotesRequest request) {
        UUID merchantId = caller.merchantId();
        return database.autoCommit(transaction -> {
            var page = InvoiceQueries.creditNotes(
                    transaction,
                    merchantId,
                    request,
                    Inputs.filterId(request.getInvoiceId(), "invoice_id").orElse(null),
                    Inputs.filterId(request.getCustomerId(), "customer_id").orElse(null),
                    Spans.read(request, "created_", merchants.zone(transaction, merchantId)));
            Map<UUID, Invoice> invoices = Invoices.documents(transaction, merchantId, page.map(CreditNote::invoiceId));
            return ListCreditNotesResponse.newBuilder()
                    .addAllData(page.map(note -> InvoiceView.of(requireNonNull(invoices.get(note.invoiceId())), note)))
                    .setHasMore(page.hasMore())
                    .setCursors(page.cursors())
                    .build();
        });
    }

    private CreditNoteDocument document(Caller caller, String id) {
        return database.autoCommit(
                transaction -> Documents.creditNote(transaction, merchants.get(transaction, caller.merchantId()), id));
    }

    private static CreditNotes.Wanted line(CreateCreditNoteRequest request, int index) {
        CreateCreditNoteRequest.Line line = request.getLines(index);
        return new CreditNotes.Wanted(
                Inputs.filterId(line.getInvoiceLineId(), "lines[" + index + "].invoice_line_id")
                        .orElseThrow(),
                Inputs.ifSet(line.hasAmount(), line.getAmount()));
    }
}
