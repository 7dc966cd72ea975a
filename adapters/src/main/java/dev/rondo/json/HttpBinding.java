package dev.rondo.json;

import com.google.api.AnnotationsProto;
import com.google.api.HttpRule;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.rondo.v1.OptionsProto;
import java.util.List;
import java.util.regex.Pattern;

/**
 * An RPC's {@code google.api.http} rule.
 *
 * @param verb such as {@code GET}
 * @param path such as {@code /v1/plans/{id}}
 * @param hasBody whether the fields that the path leaves come in the body, not the query
 */
public record HttpBinding(MethodDescriptor rpc, String verb, String path, boolean hasBody) {
    private static final Pattern VARIABLE = Pattern.compile("\\{([^}]+)}");

    /** Of every RPC that has a rule. */
    public static List<HttpBinding> of(List<ServiceDescriptor> services) {
        return services.stream()
                .flatMap(service -> service.getMethods().stream())
                .filter(rpc -> rpc.getOptions().hasExtension(AnnotationsProto.http))
                .map(HttpBinding::fromRule)
                .toList();
    }

    private static HttpBinding fromRule(MethodDescriptor rpc) {
        HttpRule rule = rpc.getOptions().getExtension(AnnotationsProto.http);
        boolean hasBody = rule.getBody().equals("*");
        if (rpc.isClientStreaming()
                || rule.getAdditionalBindingsCount() > 0
                || !(hasBody || rule.getBody().isEmpty())) {
            throw new IllegalArgumentException(
                    rpc.getFullName() + " must have one route, one request, and body \"*\" or none.");
        }
        String path = switch (rule.getPatternCase()) {
            case GET -> rule.getGet();
            case POST -> rule.getPost();
            case PUT -> rule.getPut();
            case PATCH -> rule.getPatch();
            case DELETE -> rule.getDelete();
            case CUSTOM, PATTERN_NOT_SET ->
                throw new IllegalArgumentException(rpc.getFullName() + " has no standard verb.");
        };
        return new HttpBinding(rpc, rule.getPatternCase().name(), path, hasBody);
    }

    /** The names in braces, in order. */
    public static List<String> variables(String path) {
        return VARIABLE.matcher(path).results().map(match -> match.group(1)).toList();
    }

    /** The same for any two paths that match the same requests. */
    public static String skeleton(String path) {
        return VARIABLE.matcher(path).replaceAll("{}");
    }

    public int successStatus() {
        int status = rpc.getOptions().getExtension(OptionsProto.httpStatus);
        return status == 0 ? 200 : status;
    }

    public String scope() {
        return rpc.getOptions().getExtension(OptionsProto.scope);
    }
}
