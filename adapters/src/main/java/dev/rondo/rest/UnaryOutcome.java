package dev.rondo.rest;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Message;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.server.ServiceRequestContext;
import dev.rondo.wire.ApiException;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.protobuf.StatusProto;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Waits for the end of a unary call, and turns it into a response. */
final class UnaryOutcome extends ClientCall.Listener<Message> {
    private final ServiceRequestContext context;
    private final Descriptor requestType;
    private final Function<Message, CompletableFuture<Reply>> success;
    private final Failure.Format failure;
    private final CompletableFuture<HttpResponse> response = new CompletableFuture<>();
    private final Metadata metadata = new Metadata();
    private @Nullable Message message;

    UnaryOutcome(
            ServiceRequestContext context,
            Descriptor requestType,
            Function<Message, CompletableFuture<Reply>> success,
            Failure.Format failure) {
        this.context = context;
        this.requestType = requestType;
        this.success = success;
        this.failure = failure;
    }

    HttpResponse response() {
        return HttpResponse.of(response);
    }

    @Override
    public void onHeaders(Metadata headers) {
        metadata.merge(headers);
    }

    @Override
    public void onMessage(Message received) {
        message = received;
    }

    @Override
    public void onClose(Status status, Metadata trailers) {
        try {
            metadata.merge(trailers);
            CompletableFuture<Reply> reply = status.isOk()
                    ? success.apply(Objects.requireNonNull(message, "The call ended without a reply"))
                            .exceptionally(this::refusal)
                    : CompletableFuture.completedFuture(failed(status, trailers));
            var unused = reply.thenApply(it -> it.with(metadata).toResponse(context))
                    .whenComplete((made, thrown) -> {
                        if (thrown == null) {
                            response.complete(made);
                        } else {
                            response.completeExceptionally(thrown);
                        }
                    });
        } catch (RuntimeException e) {
            response.completeExceptionally(e);
        }
    }

    private Reply refusal(Throwable thrown) {
        if (thrown.getCause() instanceof ApiException refused) {
            var error = StatusProto.toStatusRuntimeException(refused.toProto());
            return failed(error.getStatus(), Objects.requireNonNull(error.getTrailers()));
        }
        throw new CompletionException(thrown.getCause());
    }

    private Reply failed(Status status, Metadata trailers) {
        return failure.reply(Failure.of(status, trailers, requestType), ReceivedRequest.requestId(context));
    }
}
