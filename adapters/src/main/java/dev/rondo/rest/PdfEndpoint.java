package dev.rondo.rest;

import com.google.protobuf.Message;
import com.linecorp.armeria.common.HttpHeaderNames;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.MediaType;
import dev.rondo.documents.InvoicePdf;
import dev.rondo.v1.InvoiceDocument;

/** Answers with an invoice as a PDF, laid out off the event loop. */
record PdfEndpoint(Route route) implements Endpoint {
    @Override
    public HttpResponse serve(ReceivedRequest received) {
        var executor = received.context().blockingTaskExecutor();
        return route.call(received, route.read(received), executor, PdfEndpoint::print, Failure::reply);
    }

    private static Reply print(Message reply) {
        var document = (InvoiceDocument) reply;
        String disposition =
                "inline; filename=\"invoice-" + document.getInvoice().getNumber() + ".pdf\"";
        return new Reply(200, MediaType.PDF, InvoicePdf.render(document))
                .with(HttpHeaderNames.CONTENT_DISPOSITION, disposition);
    }
}
