package dev.rondo.web.kit;

import com.linecorp.armeria.common.HttpData;
import com.linecorp.armeria.common.HttpHeaderNames;
import com.linecorp.armeria.common.HttpHeadersBuilder;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import com.linecorp.armeria.common.MediaType;
import com.linecorp.armeria.common.ResponseHeaders;
import com.linecorp.armeria.server.ServiceRequestContext;
import dev.rondo.documents.Pdf;
import dev.rondo.web.kit.view.Block;
import dev.rondo.web.kit.view.Frame;
import dev.rondo.web.kit.view.GuestFrame;
import dev.rondo.web.kit.view.Page;
import gg.jte.ContentType;
import gg.jte.TemplateEngine;
import gg.jte.output.StringOutput;
import gg.jte.output.WriterOutput;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Renders pages into HTTP responses, under a content security policy that allows only Rondo's own files. */
public final class Html {
    private static final String POLICY =
            "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";
    /** A subscriber's form leads on to the gateway or the merchant, and a browser holds that redirect to {@code form-action} too. */
    private static final String GUEST_POLICY =
            "default-src 'none'; style-src 'self'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'";

    private static final String FRAMED_POLICY =
            "default-src 'none'; style-src 'unsafe-inline'; img-src *; frame-ancestors 'self'";

    private static final TemplateEngine TEMPLATES = TemplateEngine.createPrecompiled(ContentType.Html);

    private Html() {}

    /** A whole page. The frame is null if nobody is signed in. */
    public static HttpResponse page(HttpStatus status, Page page, @Nullable Frame frame) {
        return HttpResponse.of(headers(status, POLICY), HttpData.ofUtf8(render(page, frame)));
    }

    /** A whole page for a merchant's customers. */
    public static HttpResponse guestPage(HttpStatus status, Page page, GuestFrame frame) {
        var html = new StringOutput();
        TEMPLATES.render("guest.jte", Map.of("page", page, "frame", frame), html);
        return HttpResponse.of(headers(status, GUEST_POLICY), HttpData.ofUtf8(html.toString()));
    }

    /** A message's HTML, for a {@link Block.Embedded}. Its links open in place of the page around it. */
    public static HttpResponse framed(String html) {
        return HttpResponse.of(
                headers(HttpStatus.OK, FRAMED_POLICY),
                HttpData.ofUtf8(html.replaceFirst("<head>", "<head><base target=\"_top\">")));
    }

    /** No cache keeps the page, and no other site learns its address. */
    public static void keepPrivate(HttpHeadersBuilder headers) {
        headers.add(HttpHeaderNames.CACHE_CONTROL, "no-store")
                .add(HttpHeaderNames.X_CONTENT_TYPE_OPTIONS, "nosniff")
                .add(HttpHeaderNames.REFERRER_POLICY, "no-referrer");
    }

    /** A page whose blocks reach the browser as {@code work} makes them. The work stops if the browser leaves. */
    public static HttpResponse growing(
            ServiceRequestContext context, Page page, Frame frame, Consumer<Consumer<Block>> work) {
        String whole = render(page, frame);
        int end = whole.lastIndexOf("</main>");
        return StreamedBody.of(context, headers(HttpStatus.OK, POLICY), body -> {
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

    public static HttpResponse pdf(Pdf pdf) {
        var headers = ResponseHeaders.builder(HttpStatus.OK)
                .contentType(MediaType.PDF)
                .add(HttpHeaderNames.CONTENT_DISPOSITION, pdf.disposition());
        return HttpResponse.of(pdf.print(ServiceRequestContext.current().blockingTaskExecutor())
                .thenApply(bytes -> HttpResponse.of(headers.build(), HttpData.wrap(bytes))));
    }

    public static HttpResponse redirect(String address) {
        return HttpResponse.of(ResponseHeaders.of(HttpStatus.SEE_OTHER, HttpHeaderNames.LOCATION, address));
    }

    private static String render(Page page, @Nullable Frame frame) {
        Map<String, @Nullable Object> parameters = new HashMap<>();
        parameters.put("page", page);
        parameters.put("frame", frame);
        var html = new StringOutput();
        TEMPLATES.render("page.jte", parameters, html);
        return html.toString();
    }

    private static ResponseHeaders headers(HttpStatus status, String policy) {
        return ResponseHeaders.builder(status)
                .contentType(MediaType.HTML_UTF_8)
                .add(HttpHeaderNames.CONTENT_SECURITY_POLICY, policy)
                .build();
    }
}
