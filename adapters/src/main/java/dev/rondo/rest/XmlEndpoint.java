package dev.rondo.rest;

import com.linecorp.armeria.common.HttpHeaderNames;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.MediaType;
import dev.rondo.documents.Xml;
import java.util.concurrent.CompletableFuture;

/** Answers with an invoice or a credit note as an e-invoice. */
record XmlEndpoint(Route route) implements Endpoint {
    @Override
    public HttpResponse serve(ReceivedRequest received) {
        Route.Input input = route.read(received);
        return route.callThen(
                received,
                input,
                document ->
                        CompletableFuture.completedFuture(document).thenApply(it -> reply(Xml.of(input.request(), it))),
                Failure::reply);
    }

    private static Reply reply(Xml xml) {
        return new Reply(200, MediaType.APPLICATION_XML_UTF_8, xml.bytes())
                .with(HttpHeaderNames.CONTENT_DISPOSITION, xml.disposition());
    }
}
