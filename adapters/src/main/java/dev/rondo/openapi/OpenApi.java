package dev.rondo.openapi;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.rondo.documents.Pdf;
import dev.rondo.documents.Xml;
import dev.rondo.json.HttpBinding;
import dev.rondo.json.Property;
import dev.rondo.json.Shape;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Builds the OpenAPI 3.1 document. {@code base.json} holds what no descriptor says: errors, headers, hand-mapped
 * routes.
 */
public final class OpenApi {
    private static final String JSON = "application/json";

    private final ObjectNode root;
    private final Comments comments = new Comments();
    private final Schemas schemas;

    private OpenApi(ObjectNode root, List<HttpBinding> bindings) {
        this.root = root;
        Set<Descriptor> sparse = bindings.stream()
                .map(HttpBinding::rpc)
                .filter(rpc -> rpc.getInputType().findFieldByName("fields") != null)
                .map(MethodDescriptor::getOutputType)
                .map(type ->
                        Shape.of(type).isList() ? type.findFieldByName("data").getMessageType() : type)
                .collect(Collectors.toSet());
        this.schemas = new Schemas(root.withObject("/components/schemas"), comments, sparse);
    }

    public static byte[] document(List<ServiceDescriptor> services) {
        var mapper = new ObjectMapper();
        List<HttpBinding> bindings = HttpBinding.of(services);
        try (InputStream base = OpenApi.class.getResourceAsStream("base.json")) {
            var api = new OpenApi((ObjectNode) mapper.readTree(base), bindings);
            var handMapped = (ObjectNode) api.root.replace("paths", mapper.createObjectNode());
            bindings.stream()
                    .map(binding -> binding.rpc().getService())
                    .distinct()
                    .forEach(api::addTag);
            bindings.forEach(api::addOperation);
            handMapped.properties().forEach(path -> api.path(path.getKey()).setAll((ObjectNode) path.getValue()));
            return mapper.writerWithDefaultPrettyPrinter().writeValueAsBytes(api.root);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void addTag(ServiceDescriptor service) {
        Schemas.describe(root.withArrayProperty("tags").addObject().put("name", tag(service)), comments.of(service));
    }

    private void addOperation(HttpBinding binding) {
        MethodDescriptor rpc = binding.rpc();
        String name = rpc.getName();
        ObjectNode operation = path(binding.path()).putObject(binding.verb().toLowerCase(Locale.ROOT));
        operation.put("operationId", Character.toLowerCase(name.charAt(0)) + name.substring(1));
        operation.put(
                "summary",
                name.charAt(0) + name.substring(1).replaceAll("([A-Z])", " $1").toLowerCase(Locale.ROOT));
        operation.putArray("tags").add(tag(rpc.getService()));
        String needs = switch (binding.scope()) {
            case "admin" -> {
                operation.putArray("security").addObject().putArray("adminToken");
                yield "Needs the admin token.";
            }
            case "none" -> {
                operation.putArray("security");
                yield "Needs no key.";
            }
            case "any" -> "Takes any valid key.";
            default -> "Needs the scope `" + binding.scope() + "`.";
        };
        operation.put("description", (comments.of(rpc) + "\n\n" + needs).strip());
        addInput(binding, operation);
        addResponses(binding, operation.putObject("responses"));
    }

    private void addInput(HttpBinding binding, ObjectNode operation) {
        Descriptor type = binding.rpc().getInputType();
        List<String> inPath = HttpBinding.variables(binding.path());
        List<Property> all = Shape.of(type).members().values().stream()
                .map(named -> named.get(0))
                .toList();
        List<Property> rest = all.stream()
                .filter(property -> !inPath.contains(property.name()))
                .toList();
        ArrayNode parameters = operation.putArray("parameters");
        all.stream()
                .filter(property -> !rest.contains(property))
                .forEach(property -> parameters.add(parameter(property, "path")));
        if (!binding.hasBody()) {
            rest.forEach(property -> parameters.add(parameter(property, "query")));
        } else if (!rest.isEmpty()) {
            ObjectNode body = operation.putObject("requestBody");
            body.put(
                    "required",
                    rest.stream().anyMatch(property -> Constraints.of(property).getRequired()));
            body.putObject("content").putObject(JSON).set("schema", schemas.input(type, inPath));
        }
        if (!binding.verb().equals("GET")) {
            parameters.add(shared("parameters/IdempotencyKey")).add(shared("parameters/EpdIdempotencyKey"));
        }
        if (binding.rpc().isServerStreaming()) {
            parameters.add(shared("parameters/LastEventId"));
        }
        parameters.add(shared("parameters/Version"));
    }

    private ObjectNode parameter(Property property, String place) {
        ObjectNode parameter = root.objectNode().put("name", property.name()).put("in", place);
        if (place.equals("path") || Constraints.of(property).getRequired()) {
            parameter.put("required", true);
        }
        if (property.field().isMapField()) {
            parameter.put("style", "deepObject").put("explode", true);
        } else if (property.field().isRepeated()) {
            parameter.put("style", "form").put("explode", false);
        }
        return Schemas.describe(parameter, schemas.description(property)).set("schema", schemas.parameter(property));
    }

    private void addResponses(HttpBinding binding, ObjectNode responses) {
        boolean writes = !binding.verb().equals("GET");
        ObjectNode success = responses.putObject(Integer.toString(binding.successStatus()));
        addContent(binding.rpc(), success);
        ObjectNode headers = success.putObject("headers");
        for (String header : List.of(
                "X-Request-Id", "EPD-Version", "X-RateLimit-Limit", "X-RateLimit-Remaining", "X-RateLimit-Reset")) {
            headers.set(header, shared("headers/" + header));
        }
        responses.set("400", shared("responses/BadRequest"));
        responses.set("401", shared("responses/Unauthorized"));
        responses.set("403", shared("responses/Forbidden"));
        responses.set("404", shared("responses/NotFound"));
        if (writes) {
            headers.set("Idempotent-Replayed", shared("headers/Idempotent-Replayed"));
            responses.set("409", shared("responses/Conflict"));
            responses.set("413", shared("responses/TooLarge"));
        }
        if (binding.rpc().getInputType().findFieldByName("after_sequence") != null) {
            responses.set("410", shared("responses/CursorExpired"));
        }
        responses.set("429", shared("responses/TooManyRequests"));
        responses.set("500", shared("responses/InternalError"));
        responses.set("503", shared("responses/Unavailable"));
    }

    private void addContent(MethodDescriptor rpc, ObjectNode response) {
        Descriptor type = rpc.getOutputType();
        ObjectNode content = response.put("description", "Success.").putObject("content");
        if (rpc.isServerStreaming()) {
            response.put(
                    "description",
                    "Server-sent events: `id` is the sequence, `event` the type, and `data` one `" + type.getName()
                            + "` as JSON. The opening frame and heartbeats have only an `id`, to resume from."
                            + " A failure ends the stream with an event named `error`.");
            content.putObject("text/event-stream").putObject("schema").put("type", "string");
        } else if (Xml.answers(rpc)) {
            content.putObject("application/xml").putObject("schema").put("type", "string");
        } else if (Pdf.prints(type)) {
            content.putObject("application/pdf")
                    .putObject("schema")
                    .put("type", "string")
                    .put("format", "binary");
        } else {
            content.putObject(JSON).set("schema", schemas.reply(type));
        }
    }

    private ObjectNode path(String path) {
        return root.withObjectProperty("paths").withObjectProperty(path);
    }

    private ObjectNode shared(String component) {
        return root.objectNode().put("$ref", "#/components/" + component);
    }

    private static String tag(ServiceDescriptor service) {
        return service.getName().replaceFirst("Service$", "");
    }
}
