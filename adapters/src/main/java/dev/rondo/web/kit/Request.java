package dev.rondo.web.kit;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.linecorp.armeria.common.AggregatedHttpRequest;
import com.linecorp.armeria.common.HttpHeaderNames;
import com.linecorp.armeria.common.HttpMethod;
import com.linecorp.armeria.common.HttpStatus;
import com.linecorp.armeria.common.MediaType;
import com.linecorp.armeria.common.QueryParams;
import com.linecorp.armeria.common.multipart.AggregatedBodyPart;
import com.linecorp.armeria.common.multipart.Multipart;
import com.linecorp.armeria.server.HttpStatusException;
import com.linecorp.armeria.server.ServiceRequestContext;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.stream.Stream;

/**
 * What the browser asked for.
 *
 * @param posted the fields of its form; none unless it is a POST
 * @param file the file of its form, or empty
 */
public record Request(ServiceRequestContext context, QueryParams posted, ByteString file) {
    public static final String CSRF = "_csrf";
    public static final String IDEMPOTENCY = "_once";

    private static final int MOST_FIELDS = 10_000;

    /** Parses a posted form. An upload's content goes to {@code file}, and its field holds the file's name. */
    public static Request of(ServiceRequestContext context, AggregatedHttpRequest whole) {
        MediaType type = whole.contentType();
        if (whole.method() != HttpMethod.POST || type == null || !type.isMultipart()) {
            return ofFields(context, whole);
        }
        var fields = QueryParams.builder();
        ByteString file = ByteString.EMPTY;
        for (AggregatedBodyPart part : parts(whole)) {
            String filename = part.filename();
            if (filename != null) {
                file = ByteString.copyFrom(part.content().array());
            }
            fields.add(String.valueOf(part.name()), filename == null ? part.contentUtf8() : filename);
        }
        return new Request(context, fields.build(), file);
    }

    /** Parses a posted form that has no file, which never blocks. */
    public static Request ofFields(ServiceRequestContext context, AggregatedHttpRequest whole) {
        return new Request(
                context,
                whole.method() == HttpMethod.POST
                        ? QueryParams.fromQueryString(whole.contentUtf8(), MOST_FIELDS)
                        : QueryParams.of(),
                ByteString.EMPTY);
    }

    /** The addresses that it has come through. A page is one more proxy between the browser and the server, which counts by address. */
    public String hops() {
        List<String> hops = new ArrayList<>(context.request().headers().getAll(HttpHeaderNames.X_FORWARDED_FOR));
        hops.add(context.remoteAddress().getAddress().getHostAddress());
        return String.join(",", hops);
    }

    public boolean posts() {
        return context.method() == HttpMethod.POST;
    }

    public String query(String name) {
        return context.queryParams().get(name, "").strip();
    }

    public String path(String name) {
        return requireNonNull(context.pathParam(name));
    }

    /** The current address without its paging cursor, and with one parameter set; an empty value removes it. */
    public String with(String name, String value) {
        var query = context.queryParams().toBuilder();
        Stream.of("after", "before", name).forEach(query::remove);
        if (!value.isEmpty()) {
            query.add(name, value);
        }
        return context.path() + (query.isEmpty() ? "" : "?" + query.toQueryString());
    }

    public static String encode(String text) {
        return URLEncoder.encode(text, StandardCharsets.UTF_8);
    }

    private static List<AggregatedBodyPart> parts(AggregatedHttpRequest whole) {
        try {
            return Multipart.from(whole.toHttpRequest()).aggregate().join().bodyParts();
        } catch (CompletionException | IllegalArgumentException | IllegalStateException e) {
            throw HttpStatusException.of(HttpStatus.BAD_REQUEST, e);
        }
    }
}
