package dev.rondo.rest;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Message;
import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.json.HttpBinding;
import dev.rondo.json.QueryString;
import dev.rondo.json.RequestReader;
import dev.rondo.json.Style;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.Headers;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.MethodDescriptor.MethodType;
import io.grpc.Status;
import io.grpc.protobuf.ProtoUtils;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An RPC behind a verb and a path: reads its request from HTTP, and calls it. */
final class Route {
    /**
     * As much of a request as could be read. It goes to the server even with an objection, so that a bad key is refused
     * before a bad field, and the server's own findings are listed with these.
     */
    record Input(Message request, @Nullable ApiException objection) {}

    private final Channel channel;
    private final HttpBinding binding;
    private final List<String> variables;
    private final Message prototype;
    private final MethodDescriptor<Message, Message> method;

    Route(Channel channel, HttpBinding binding) {
        var rpc = binding.rpc();
        this.channel = channel;
        this.binding = binding;
        this.variables = HttpBinding.variables(binding.path());
        this.prototype = prototype(rpc.getInputType());
        this.method = MethodDescriptor.newBuilder(
                        ProtoUtils.marshaller(prototype), ProtoUtils.marshaller(prototype(rpc.getOutputType())))
                .setFullMethodName(
                        MethodDescriptor.generateFullMethodName(rpc.getService().getFullName(), rpc.getName()))
                .setType(rpc.isServerStreaming() ? MethodType.SERVER_STREAMING : MethodType.UNARY)
                .build();
    }

    HttpBinding binding() {
        return binding;
    }

    Input read(ReceivedRequest received) {
        return read(received, Map.of());
    }

    /** @param overrides query parameters that replace the client's */
    Input read(ReceivedRequest received, Map<String, List<String>> overrides) {
        var reader = new RequestReader(prototype);
        for (int i = 0; i < variables.size(); i++) {
            reader.path(variables.get(i), received.pathValues().get(i));
        }
        try {
            var query = QueryString.parse(
                    Objects.requireNonNullElse(received.context().query(), ""));
            query.putAll(overrides);
            if (binding.hasBody()) {
                query.keySet().forEach(reader::unknownParameter);
                reader.body(received.body());
            } else {
                reader.query(query);
                received.body().byName().keySet().forEach(reader::unknownField);
            }
            checkHeaders(received);
            if (received.style() == Style.EPD) {
                EpdRules.check(received, reader);
            }
            return new Input(reader.request(), reader.objection());
        } catch (ApiException objection) {
            return new Input(reader.request(), objection);
        }
    }

    /** Makes a unary call. Its reply is rendered on the thread that the server answers on. */
    HttpResponse call(ReceivedRequest received, Input input, Function<Message, Reply> success) {
        return call(received, input, success, Failure::reply);
    }

    HttpResponse call(ReceivedRequest received, Input input, Function<Message, Reply> success, Failure.Format failure) {
        return callThen(received, input, success.andThen(CompletableFuture::completedFuture), failure);
    }

    /** For a reply that takes a while to make, and may yet fail with an {@link ApiException}. */
    HttpResponse callThen(
            ReceivedRequest received,
            Input input,
            Function<Message, CompletableFuture<Reply>> success,
            Failure.Format failure) {
        var outcome = new UnaryOutcome(received.context(), binding.rpc().getInputType(), success, failure);
        // A client that hangs up does not cancel the call: a write runs to its end, where a retry will find it.
        start(newCall(Runnable::run), received, input, outcome, 1);
        return outcome.response();
    }

    ClientCall<Message, Message> newCall(Executor executor) {
        return channel.newCall(method, CallOptions.DEFAULT.withExecutor(executor));
    }

    static void start(
            ClientCall<Message, Message> call,
            ReceivedRequest received,
            Input input,
            ClientCall.Listener<Message> listener,
            int demand) {
        Metadata metadata = received.metadata();
        if (input.objection() != null) {
            metadata.put(Headers.OBJECTION, input.objection().toProto());
        }
        received.forgetParsedBody();
        call.start(listener, metadata);
        call.request(demand);
        call.sendMessage(input.request());
        call.halfClose();
    }

    private void checkHeaders(ReceivedRequest received) {
        if (!binding.verb().equals("GET") && received.hasUnprintableIdempotencyKey()) {
            throw new ApiException(
                    Status.Code.INVALID_ARGUMENT,
                    "invalid_idempotency_key",
                    "An idempotency key must be printable ASCII.");
        }
    }

    /** With the generated class at both ends, an in-process call hands the message over without serialising it. */
    private static Message prototype(Descriptor type) {
        String nested = type.getFullName().substring(type.getFile().getPackage().length() + 1);
        String name = type.getFile().getOptions().getJavaPackage() + '.' + nested.replace('.', '$');
        try {
            return (Message) Class.forName(name).getMethod("getDefaultInstance").invoke(null);
        } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException("There is no generated class " + name, e);
        }
    }
}
