package dev.rondo.rest;

import com.google.protobuf.Message;
import com.linecorp.armeria.common.HttpHeaderNames;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.MediaType;
import dev.rondo.documents.Pdf;

/** Answers with an invoice or a credit note as a PDF, laid out off the event loop. */
record PdfEndpoint(Route route) implements Endpoint {
    @Override
    public HttpResponse serve(ReceivedRequest received) {
        var executor = received.context().blockingTaskExecutor();
        return route.call(received, route.read(received), executor, PdfEndpoint::print, Failure::reply);
    }

    private static Reply print(Message reply) {
        Pdf pdf = Pdf.of(reply);
        return new Reply(200, MediaType.PDF, pdf.render()).with(HttpHeaderNames.CONTENT_DISPOSITION, pdf.disposition());
    }
}
