package dev.rondo.platform.rpc;

import com.google.protobuf.Message;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.Headers;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.ServerServiceDefinition;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.slf4j.MDC;

/** Binds a service's RPCs to plain methods, each behind {@link Admission} and off the transport's threads. */
public final class Routes {
    /** Serves a server-streaming RPC. It may throw until it has opened the exchange. */
    @FunctionalInterface
    public interface Streamer<Q, R> {
        void stream(Caller caller, Q request, Exchange<R> exchange);
    }

    private final ServerServiceDefinition.Builder definition;
    private final Admission admission;
    private final CallRunner runner;
    private Function<Throwable, ApiException> errors = Errors::ofFailure;

    private Routes(Service service, Admission admission, CallRunner runner) {
        this.definition = ServerServiceDefinition.builder(service.descriptor());
        this.admission = admission;
        this.runner = runner;
    }

    /** Fails if the service leaves out one of its RPCs. */
    public static ServerServiceDefinition bind(Service service, Admission admission, CallRunner runner) {
        var routes = new Routes(service, admission, runner);
        service.route(routes);
        return routes.definition.build();
    }

    /** Sets how an exception from one of the service's methods becomes the error that its caller gets. */
    public void explainWith(Function<Throwable, ApiException> errors) {
        this.errors = errors;
    }

    public <Q extends Message, R extends Message> void add(
            MethodDescriptor<Q, R> method, BiFunction<Caller, Q, R> handler) {
        stream(method, (caller, request, exchange) -> {
            R reply = handler.apply(caller, request);
            if (caller.replayed()) {
                exchange.headers().put(Headers.REPLAYED, "true");
            }
            exchange.open();
            exchange.send(reply);
            exchange.complete();
        });
    }

    public <Q extends Message, R extends Message> void stream(MethodDescriptor<Q, R> method, Streamer<Q, R> streamer) {
        Endpoint endpoint = Endpoint.of(method);
        definition.addMethod(method, (call, headers) -> {
            var exchange = new Exchange<R>(call, headers);
            call.request(1);
            return new ServerCall.Listener<Q>() {
                private boolean asked;

                @Override
                public void onMessage(Q request) {
                    asked = true;
                    submit(
                            exchange,
                            () -> admission.admit(endpoint, headers, request, exchange),
                            caller -> streamer.stream(caller, request, exchange));
                }

                @Override
                public void onHalfClose() {
                    if (!asked) {
                        exchange.fail(ApiException.invalid("request", "is missing"));
                    }
                }

                @Override
                public void onReady() {
                    exchange.becameReady();
                }

                @Override
                public void onCancel() {
                    exchange.ended();
                }

                @Override
                public void onComplete() {
                    exchange.ended();
                }
            };
        });
    }

    private void submit(Exchange<?> exchange, Supplier<Caller> admit, Consumer<Caller> work) {
        try {
            runner.run(() -> {
                var caller = new AtomicReference<Caller>();
                guarded(exchange, () -> caller.set(admit.get()));
                Caller admitted = caller.get();
                return admitted == null
                        ? null
                        : new CallRunner.Admitted(
                                admitted.merchantIdIfAny(),
                                () -> guarded(exchange, () -> work.accept(admitted)),
                                () -> guarded(
                                        exchange,
                                        () -> turnAway(exchange, "This merchant has too many calls under way.")));
            });
        } catch (RejectedExecutionException e) {
            turnAway(exchange, "The server is too busy, or is stopping.");
        }
    }

    private void guarded(Exchange<?> exchange, Runnable step) {
        MDC.put("request_id", exchange.requestId());
        try {
            if (!exchange.over()) {
                step.run();
            }
        } catch (RuntimeException | Error e) {
            admission.refuse(exchange, errors.apply(e));
        } finally {
            MDC.remove("request_id");
        }
    }

    private void turnAway(Exchange<?> exchange, String cause) {
        exchange.headers().put(Headers.RETRY_AFTER, "1");
        admission.refuse(exchange, Errors.unavailable(cause));
    }
}
