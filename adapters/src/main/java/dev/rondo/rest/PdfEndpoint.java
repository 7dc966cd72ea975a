package dev.rondo.rest;

import com.google.protobuf.Message;
import com.linecorp.armeria.common.HttpHeaderNames;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.MediaType;
import dev.rondo.documents.Pdf;
import java.util.concurrent.CompletableFuture;

/** Answers with an invoice or a credit note as a PDF, laid out off the event loop. */
record PdfEndpoint(Route route) implements Endpoint {
    @Override
    public HttpResponse serve(ReceivedRequest received) {
        return route.callThen(received, route.read(received), document -> print(document, received), Failure::reply);
    }

    private static CompletableFuture<Reply> print(Message document, ReceivedRequest received) {
        Pdf pdf = Pdf.of(document);
        return pdf.print(received.context().blockingTaskExecutor())
                .thenApply(bytes -> new Reply(200, MediaType.PDF, bytes)
                        .with(HttpHeaderNames.CONTENT_DISPOSITION, pdf.disposition()));
    }
}
