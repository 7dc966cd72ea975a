package dev.rondo.rest;

import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.linecorp.armeria.common.HttpHeaderNames;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.MediaType;
import com.linecorp.armeria.server.ServerBuilder;
import com.linecorp.armeria.server.ServiceRequestContext;
import dev.rondo.openapi.OpenApi;
import dev.rondo.shares.MemoryBudget;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Serves the OpenAPI document, and a bundled Swagger UI that shows it. Nothing is loaded until it is asked for. */
final class ApiReference {
    private static final String POLICY =
            "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'";

    private final List<ServiceDescriptor> services;
    private byte @Nullable [] document;

    ApiReference(List<ServiceDescriptor> services) {
        this.services = services;
    }

    void bind(ServerBuilder server) {
        serve(server, "/openapi.json", MediaType.JSON, this::document);
        serve(server, "/docs", MediaType.HTML_UTF_8, () -> resource("docs.html"));
        serve(server, "/docs/", MediaType.HTML_UTF_8, () -> resource("docs.html"));
        serve(server, "/docs/docs.js", MediaType.JAVASCRIPT_UTF_8, () -> resource("docs.js"));
        serve(
                server,
                "/docs/swagger-ui-bundle.js",
                MediaType.JAVASCRIPT_UTF_8,
                () -> swaggerUi("swagger-ui-bundle.js"));
        serve(server, "/docs/swagger-ui.css", MediaType.CSS_UTF_8, () -> swaggerUi("swagger-ui.css"));
    }

    private static void serve(ServerBuilder server, String path, MediaType type, Supplier<byte[]> content) {
        var resource = new Resource(path, new MemoryBudget(0));
        resource.on("GET", received -> {
            ServiceRequestContext context = received.context();
            return HttpResponse.of(CompletableFuture.supplyAsync(content, context.blockingTaskExecutor())
                    .thenApply(bytes -> new Reply(200, type, bytes)
                            .with(HttpHeaderNames.CONTENT_SECURITY_POLICY, POLICY)
                            .toResponse(context)));
        });
        server.service(path, resource);
    }

    private synchronized byte[] document() {
        if (document == null) {
            document = OpenApi.document(services);
        }
        return document;
    }

    private static byte[] swaggerUi(String file) {
        var webjar = new Properties();
        try (InputStream in = open("/META-INF/maven/org.webjars/swagger-ui/pom.properties")) {
            webjar.load(in);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return resource("/META-INF/resources/webjars/swagger-ui/" + webjar.getProperty("version") + "/" + file);
    }

    private static byte[] resource(String name) {
        try (InputStream in = open(name)) {
            return in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static InputStream open(String name) {
        return Objects.requireNonNull(ApiReference.class.getResourceAsStream(name), name);
    }
}
