package dev.rondo.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.WireFormat;
import dev.rondo.testing.Api;
import dev.rondo.v1.Event;
import dev.rondo.v1.SubscriptionServiceGrpc;
import dev.rondo.v1.WatchSubscriptionsRequest;
import dev.rondo.wire.Headers;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

final class GrpcAudience implements Audience {
    private static final MethodDescriptor<WatchSubscriptionsRequest, Long> WATCH =
            SubscriptionServiceGrpc.getWatchSubscriptionsMethod().toBuilder(
                            SubscriptionServiceGrpc.getWatchSubscriptionsMethod()
                                    .getRequestMarshaller(),
                            new SequenceOnly())
                    .build();

    private final Api api;
    private final int port;
    private final List<ManagedChannel> channels = new ArrayList<>();

    GrpcAudience(Api api, int port) {
        this.api = api;
        this.port = port;
    }

    @Override
    public void add(Arrivals listener) {
        ManagedChannel channel = NettyChannelBuilder.forAddress(api.url().getHost(), port)
                .usePlaintext()
                .directExecutor()
                .build();
        channels.add(channel);
        var accepted = new CompletableFuture<Status>();
        var headers = new Metadata();
        headers.put(Headers.API_KEY, api.key());
        var call = channel.newCall(WATCH, CallOptions.DEFAULT);
        call.start(
                new ClientCall.Listener<>() {
                    @Override
                    public void onHeaders(Metadata reply) {
                        accepted.complete(Status.OK);
                    }

                    @Override
                    public void onMessage(Long sequence) {
                        listener.add(sequence);
                    }

                    @Override
                    public void onClose(Status status, Metadata trailers) {
                        listener.fail(status.toString());
                        accepted.complete(status);
                    }
                },
                headers);
        call.request(Integer.MAX_VALUE);
        call.sendMessage(WatchSubscriptionsRequest.newBuilder()
                .setAfterSequence(listener.after())
                .build());
        call.halfClose();
        assertThat(accepted.join()).isEqualTo(Status.OK);
    }

    @Override
    public void close() {
        channels.forEach(ManagedChannel::shutdownNow);
    }

    private static final class SequenceOnly implements MethodDescriptor.Marshaller<Long> {
        @Override
        public InputStream stream(Long sequence) {
            throw new UnsupportedOperationException("A client sends no events");
        }

        @Override
        public Long parse(InputStream message) {
            try {
                var fields = CodedInputStream.newInstance(message, 64);
                int tag = fields.readTag();
                while (WireFormat.getTagFieldNumber(tag) != Event.SEQUENCE_FIELD_NUMBER) {
                    fields.skipField(tag);
                    tag = fields.readTag();
                }
                return fields.readInt64();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
