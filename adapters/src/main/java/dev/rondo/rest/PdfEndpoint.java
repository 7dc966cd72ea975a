package dev.rondo.rest;

import com.google.protobuf.Message;
import com.linecorp.armeria.common.HttpHeaderNames;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.MediaType;
import dev.rondo.pdf.InvoicePdf;
import dev.rondo.v1.InvoiceDocument;

/** Answers with an invoice as a PDF, laid out off the event loop. */
record PdfEndpoint(Route route) implements Endpoint {
    @Override
    public HttpResponse serve(Exchange exchange) {
        var executor = exchange.context().blockingTaskExecutor();
        return route.call(exchange, route.read(exchange), executor, PdfEndpoint::print, Failure::reply);
    }

    private static Reply print(Message reply) {
        var document = (InvoiceDocument) reply;
        String disposition =
                "inline; filename=\"invoice-" + document.getInvoice().getNumber() + ".pdf\"";
        return new Reply(200, MediaType.PDF, InvoicePdf.render(document))
                .with(HttpHeaderNames.CONTENT_DISPOSITION, disposition);
    }
}
