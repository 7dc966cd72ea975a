package dev.rondo.web.kit;

import io.grpc.stub.StreamObserver;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Makes a call for which no thread waits. */
public final class Calls {
    private Calls() {}

    public static <R> CompletableFuture<R> later(Consumer<StreamObserver<R>> call) {
        var result = new CompletableFuture<R>();
        call.accept(new StreamObserver<>() {
            @Override
            public void onNext(R reply) {
                result.complete(reply);
            }

            @Override
            public void onError(Throwable failure) {
                result.completeExceptionally(failure);
            }

            @Override
            public void onCompleted() {}
        });
        return result;
    }
}
