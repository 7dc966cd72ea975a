package dev.rondo.rest;

import com.linecorp.armeria.common.HttpHeaderNames;
import com.linecorp.armeria.common.HttpRequest;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.server.HttpService;
import com.linecorp.armeria.server.ServiceRequestContext;
import dev.rondo.json.HttpBinding;
import dev.rondo.shares.MemoryBudget;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/** One path: picks the endpoint for a request's verb, and gathers its body. */
final class Resource implements HttpService {
    static final int MAX_BODY_BYTES = 1 << 20;
    /** A longer body is read this far and thrown away, since a client that is cut off while sending never sees its 413. */
    static final int MAX_DRAINED_BYTES = 32 << 20;

    private final String path;
    private final MemoryBudget bodies;
    private final List<String> variables;
    private final Map<String, Endpoint> endpoints = new TreeMap<>();

    Resource(String path, MemoryBudget bodies) {
        this.bodies = bodies;
        this.path = path;
        this.variables = HttpBinding.variables(path);
    }

    String path() {
        return path;
    }

    void on(String verb, Endpoint endpoint) {
        if (endpoints.putIfAbsent(verb, endpoint) != null) {
            throw new IllegalArgumentException("Two RPCs claim " + verb + " " + path);
        }
    }

    void wrap(String verb, UnaryOperator<Endpoint> wrapper) {
        endpoints.computeIfPresent(verb, (key, endpoint) -> wrapper.apply(endpoint));
    }

    @Override
    public HttpResponse serve(ServiceRequestContext context, HttpRequest request) {
        Endpoint endpoint = endpoints.get(request.method().name());
        if (endpoint == null) {
            String allowed = String.join(", ", endpoints.keySet());
            return Fallbacks.notAllowed(context, allowed)
                    .with(HttpHeaderNames.ALLOW, allowed)
                    .toResponse(context);
        }
        List<String> pathValues = variables.stream()
                .map(name -> Objects.requireNonNull(context.pathParam(name)))
                .toList();
        var body = new Body(bodies.claim());
        var unused = context.log().whenComplete().thenRun(body::discard);
        return HttpResponse.of(request.mapData(body::gather)
                .aggregate(context.eventLoop())
                .thenApply(whole -> {
                    if (body.length() > MAX_BODY_BYTES) {
                        return Fallbacks.tooLarge(context).toResponse(context);
                    }
                    byte[] content = body.take();
                    return content == null
                            ? Fallbacks.tooBusy(context).toResponse(context)
                            : endpoint.serve(new ReceivedRequest(context, pathValues, content));
                }));
    }
}
