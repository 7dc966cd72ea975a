package dev.rondo.rest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.google.protobuf.Message;
import com.linecorp.armeria.server.Server;
import dev.rondo.v1.EventServiceGrpc;
import dev.rondo.v1.InvoiceServiceGrpc;
import dev.rondo.v1.MerchantServiceGrpc;
import dev.rondo.v1.PlanServiceGrpc;
import dev.rondo.v1.SettingsServiceGrpc;
import dev.rondo.v1.SubscriptionServiceGrpc;
import dev.rondo.v1.UsageServiceGrpc;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.Headers;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.inprocess.InProcessChannelBuilder;
import io.grpc.inprocess.InProcessServerBuilder;
import io.grpc.protobuf.ProtoServiceDescriptorSupplier;
import io.grpc.protobuf.StatusProto;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;

/** The REST API on a real socket, in front of gRPC services that note each call and answer as a test tells them. */
final class StubServer implements AutoCloseable {
    private static final List<io.grpc.ServiceDescriptor> SERVICES = List.of(
            SubscriptionServiceGrpc.getServiceDescriptor(),
            PlanServiceGrpc.getServiceDescriptor(),
            EventServiceGrpc.getServiceDescriptor(),
            InvoiceServiceGrpc.getServiceDescriptor(),
            UsageServiceGrpc.getServiceDescriptor(),
            SettingsServiceGrpc.getServiceDescriptor(),
            MerchantServiceGrpc.getServiceDescriptor());

    record Call(Message request, Metadata headers) {}

    record Answer(int status, java.net.http.HttpHeaders headers, String text) {
        JsonNode json() throws IOException {
            return new ObjectMapper().readTree(text);
        }

        String at(String pointer) throws IOException {
            return json().at(pointer).asText();
        }

        String header(String name) {
            return headers.firstValue(name).orElse(null);
        }
    }

    volatile Call last;
    /** Answers a unary call, or throws {@link ApiException}. */
    volatile Function<Message, Message> unary;
    /** Takes over a stream. */
    volatile Function<ServerCall<Message, Message>, ServerCall.Listener<Message>> stream;

    private final HttpClient client =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final io.grpc.Server grpc;
    private final ManagedChannel channel;
    private final Server http;

    StubServer(Duration requestTimeout) throws IOException {
        String name = InProcessServerBuilder.generateName();
        var builder = InProcessServerBuilder.forName(name);
        SERVICES.forEach(service -> builder.addService(stub(service)));
        grpc = builder.build().start();
        channel = InProcessChannelBuilder.forName(name).directExecutor().build();
        List<ServiceDescriptor> descriptors = SERVICES.stream()
                .map(service -> ((ProtoServiceDescriptorSupplier) service.getSchemaDescriptor()).getServiceDescriptor())
                .toList();
        var server = Server.builder()
                .http(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
                .requestTimeout(requestTimeout);
        new RestApi(channel, descriptors).bind(server);
        http = server.build();
        http.start().join();
    }

    Answer send(String verb, String path, String body, String... headers) throws IOException, InterruptedException {
        var request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + http.activeLocalPort() + path))
                .timeout(Duration.ofSeconds(60))
                .method(verb, HttpRequest.BodyPublishers.ofString(body));
        if (headers.length > 0) {
            request.headers(headers);
        }
        var response = client.send(request.build(), HttpResponse.BodyHandlers.ofString());
        return new Answer(response.statusCode(), response.headers(), response.body());
    }

    /** For requests that an HTTP client won't send, and replies that it would read too eagerly. */
    Socket raw(String requestLine, String... headers) throws IOException {
        var socket = new Socket();
        socket.setReceiveBufferSize(4096);
        socket.setSoTimeout(30_000);
        socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), http.activeLocalPort()));
        var request = new StringBuilder(requestLine + " HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n");
        List.of(headers).forEach(header -> request.append(header).append("\r\n"));
        socket.getOutputStream().write((request + "\r\n").getBytes(StandardCharsets.UTF_8));
        return socket;
    }

    static void refuse(ServerCall<?, ?> call, ApiException error) {
        var trailers = new Metadata();
        trailers.put(Headers.RETRY_AFTER, "1");
        var failure = StatusProto.toStatusRuntimeException(error.toProto(), trailers);
        call.close(failure.getStatus(), failure.getTrailers());
    }

    @SuppressWarnings("unchecked") // Every request and reply is a message.
    private ServerServiceDefinition stub(io.grpc.ServiceDescriptor service) {
        var definition = ServerServiceDefinition.builder(service);
        service.getMethods()
                .forEach(method -> definition.addMethod((MethodDescriptor<Message, Message>) method, this::start));
        return definition.build();
    }

    private ServerCall.Listener<Message> start(ServerCall<Message, Message> call, Metadata headers) {
        boolean streams = !call.getMethodDescriptor().getType().serverSendsOneMessage();
        call.request(1);
        return new ServerCall.Listener<>() {
            private ServerCall.Listener<Message> streaming = new ServerCall.Listener<>() {};

            @Override
            public void onMessage(Message request) {
                last = new Call(request, headers);
                try {
                    if (headers.containsKey(Headers.OBJECTION)) {
                        throw ApiException.from(headers.get(Headers.OBJECTION));
                    } else if (streams) {
                        streaming = stream.apply(call);
                        streaming.onReady();
                    } else {
                        answer(call, unary.apply(request));
                    }
                } catch (ApiException e) {
                    refuse(call, e);
                }
            }

            @Override
            public void onReady() {
                streaming.onReady();
            }

            @Override
            public void onCancel() {
                streaming.onCancel();
            }
        };
    }

    private static void answer(ServerCall<Message, Message> call, Message reply) {
        var headers = new Metadata();
        headers.put(Headers.RATE_LIMIT, "1000");
        call.sendHeaders(headers);
        call.sendMessage(reply);
        call.close(Status.OK, new Metadata());
    }

    @Override
    public void close() {
        http.stop().join();
        channel.shutdownNow();
        grpc.shutdownNow();
    }
}
