package dev.rondo.rest;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.linecorp.armeria.server.HttpService;
import com.linecorp.armeria.server.ServerBuilder;
import dev.rondo.documents.Pdf;
import dev.rondo.documents.Xml;
import dev.rondo.json.HttpBinding;
import dev.rondo.shares.MemoryBudget;
import io.grpc.Channel;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Serves gRPC services as REST. An RPC needs only its {@code google.api.http} rule to appear here. */
public final class RestApi {
    private static final String SUBSCRIPTION = "/v1/subscriptions/{id}";

    private final MemoryBudget bodies = MemoryBudget.ofHeap(8);
    private final Channel channel;
    private final List<ServiceDescriptor> services;
    private final Map<String, Resource> resources = new LinkedHashMap<>();

    public RestApi(Channel channel, List<ServiceDescriptor> services) {
        this.channel = channel;
        this.services = List.copyOf(services);
        for (HttpBinding binding : HttpBinding.of(services)) {
            resource(binding.path()).on(binding.verb(), endpoint(binding));
        }
        services.stream()
                .filter(service -> service.getFullName().equals("rondo.v1.SubscriptionService"))
                .forEach(this::addHandMappedRoutes);
    }

    public void bind(ServerBuilder server) {
        for (Resource resource : resources.values()) {
            server.route()
                    .path(resource.path())
                    .maxRequestLength(Resource.MAX_DRAINED_BYTES)
                    .build(resource);
        }
        new ApiReference(services).bind(server);
        server.serviceUnder(
                "/", (context, request) -> Fallbacks.notFound(context).toResponse(context));
        server.errorHandler(new Fallbacks());
    }

    /** The API's 401, for an operator's page that is not an RPC. */
    public static HttpService adminTokenRequired() {
        return (context, request) -> Fallbacks.notOperator(context).toResponse(context);
    }

    private Endpoint endpoint(HttpBinding binding) {
        if (binding.rpc().isServerStreaming()) {
            return EventStream.endpoint(route(binding));
        }
        if (Xml.answers(binding.rpc())) {
            return new XmlEndpoint(route(binding));
        }
        if (Pdf.prints(binding.rpc().getOutputType())) {
            return new PdfEndpoint(route(binding));
        }
        return new JsonEndpoint(route(binding));
    }

    private void addHandMappedRoutes(ServiceDescriptor subscriptions) {
        MethodDescriptor gift = subscriptions.findMethodByName("UpdateRecurringGift");
        resource(SUBSCRIPTION).on("PUT", new GiftEndpoint(route(new HttpBinding(gift, "PUT", SUBSCRIPTION, true))));

        MethodDescriptor action = subscriptions.findMethodByName("ManageSubscription");
        var manage = new ManageEndpoint(route(new HttpBinding(action, "PATCH", SUBSCRIPTION, true)));
        resource(SUBSCRIPTION + "/manage").on("PATCH", manage);
        resource(SUBSCRIPTION).wrap("PATCH", manage::orElse);
    }

    private Route route(HttpBinding binding) {
        return new Route(channel, binding);
    }

    private Resource resource(String path) {
        return resources.computeIfAbsent(HttpBinding.skeleton(path), skeleton -> new Resource(path, bodies));
    }
}
