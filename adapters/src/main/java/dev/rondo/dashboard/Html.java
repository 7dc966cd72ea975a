package dev.rondo.dashboard;

import com.linecorp.armeria.common.HttpData;
import com.linecorp.armeria.common.HttpHeaderNames;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import com.linecorp.armeria.common.MediaType;
import com.linecorp.armeria.common.ResponseHeaders;
import com.linecorp.armeria.server.ServiceRequestContext;
import dev.rondo.dashboard.view.Block;
import dev.rondo.dashboard.view.Block.Empty;
import dev.rondo.dashboard.view.Frame;
import dev.rondo.dashboard.view.Link;
import dev.rondo.dashboard.view.Page;
import dev.rondo.wire.ApiException;
import gg.jte.ContentType;
import gg.jte.TemplateEngine;
import gg.jte.output.StringOutput;
import gg.jte.output.WriterOutput;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Draws pages. */
final class Html {
    private static final String POLICY =
            "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";
    private static final TemplateEngine TEMPLATES = TemplateEngine.createPrecompiled(ContentType.Html);

    private Html() {}

    /** @param frame null if nobody is signed in */
    static HttpResponse page(HttpStatus status, Page page, @Nullable Frame frame) {
        return HttpResponse.of(headers(status), HttpData.ofUtf8(render(page, frame)));
    }

    /** A page whose blocks reach the browser as {@code work} makes them. The work stops if the browser leaves. */
    static HttpResponse growing(ServiceRequestContext context, Page page, Frame frame, Consumer<Consumer<Block>> work) {
        String whole = render(page, frame);
        int end = whole.lastIndexOf("</main>");
        return StreamedBody.of(context, headers(HttpStatus.OK), body -> {
            body.write(whole, 0, end);
            work.accept(block -> {
                TEMPLATES.render("block.jte", block, new WriterOutput(body));
                try {
                    body.flush();
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
            body.write(whole.substring(end));
        });
    }

    static HttpResponse redirect(String address) {
        return HttpResponse.of(ResponseHeaders.of(HttpStatus.SEE_OTHER, HttpHeaderNames.LOCATION, address));
    }

    static HttpResponse refusal(ApiException error, @Nullable Frame frame) {
        return switch (error.status()) {
            case NOT_FOUND ->
                problem(
                        HttpStatus.NOT_FOUND,
                        "Not found",
                        "There is nothing at this address. Check it, or search the list that you came from.",
                        frame);
            case PERMISSION_DENIED ->
                problem(
                        HttpStatus.FORBIDDEN,
                        "Your key doesn't reach this page",
                        error.getMessage() + " Sign in with such a key to go on.",
                        frame);
            case RESOURCE_EXHAUSTED ->
                problem(HttpStatus.TOO_MANY_REQUESTS, "Too many requests", error.getMessage(), frame);
            case UNAVAILABLE ->
                problem(
                        HttpStatus.SERVICE_UNAVAILABLE,
                        "Rondo can't answer just now",
                        "Reload the page in a moment. A form that is sent again acts only once.",
                        frame);
            case INTERNAL, UNKNOWN ->
                problem(
                        HttpStatus.INTERNAL_SERVER_ERROR,
                        "Something went wrong",
                        "The server's log has the cause.",
                        frame);
            default -> problem(HttpStatus.BAD_REQUEST, "That didn't work", error.getMessage(), frame);
        };
    }

    static HttpResponse problem(HttpStatus status, String title, String advice, @Nullable Frame frame) {
        return page(
                status,
                new Page(title)
                        .saying(advice)
                        .add(new Empty("", "", List.of(new Link("Back to the overview", Dashboard.ROOT)))),
                frame);
    }

    private static String render(Page page, @Nullable Frame frame) {
        Map<String, @Nullable Object> parameters = new HashMap<>();
        parameters.put("page", page);
        parameters.put("frame", frame);
        var html = new StringOutput();
        TEMPLATES.render("page.jte", parameters, html);
        return html.toString();
    }

    private static ResponseHeaders headers(HttpStatus status) {
        return ResponseHeaders.builder(status)
                .contentType(MediaType.HTML_UTF_8)
                .add(HttpHeaderNames.CONTENT_SECURITY_POLICY, POLICY)
                .build();
    }
}
