package dev.rondo.platform.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.wire.ApiException;
import dev.rondo.wire.Headers;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.Status;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RestraintTest {
    private final Restraint restraint = new Restraint();

    @Test
    void aCallerThatKeepsAskingIsRefusedLateAndNobodyElseIs() {
        Stream.generate(() -> refuse("eager", Status.Code.RESOURCE_EXHAUSTED))
                .limit(200)
                .forEach(refusal -> assertThat(refusal).isDone());
        CompletableFuture<Status> held = Stream.generate(() -> refuse("eager", Status.Code.UNAVAILABLE))
                .limit(1000)
                .filter(refusal -> !refusal.isDone())
                .findFirst()
                .orElseThrow();

        assertThat(refuse("eager", Status.Code.NOT_FOUND)).isDone();
        assertThat(refuse("calm", Status.Code.UNAVAILABLE)).isDone();
        assertThat(held.join().getCode()).isEqualTo(Status.Code.UNAVAILABLE);
    }

    private CompletableFuture<Status> refuse(String key, Status.Code code) {
        var headers = new Metadata();
        headers.put(Headers.API_KEY, key);
        var call = new Call();
        restraint.refuse(new Exchange<>(call, headers), new ApiException(code, "refused", "Refused."));
        return call.closed;
    }

    private static final class Call extends ServerCall<Void, Void> {
        final CompletableFuture<Status> closed = new CompletableFuture<>();

        @Override
        public void close(Status status, Metadata trailers) {
            closed.complete(status);
        }

        @Override
        public void request(int count) {}

        @Override
        public void sendHeaders(Metadata headers) {}

        @Override
        public void sendMessage(Void message) {}

        @Override
        public boolean isCancelled() {
            return false;
        }

        @Override
        public MethodDescriptor<Void, Void> getMethodDescriptor() {
            throw new AssertionError("A refusal needs no method");
        }
    }
}
