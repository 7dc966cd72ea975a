package dev.rondo.api;

import static dev.rondo.platform.rpc.Errors.ofFailure;
import static java.util.Objects.requireNonNull;

import dev.rondo.billing.Refusal;
import dev.rondo.platform.EnumWords;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.wire.ApiException;
import io.grpc.Status;
import java.util.List;

/** Turns the billing rules' refusals into API errors. The call pipeline can't, since it does not know the rules. */
public final class Refusals {
    private Refusals() {}

    /** The same service, with what its methods throw passed through {@link #explain}. */
    public static Service explained(Service service) {
        return new Service() {
            @Override
            public io.grpc.ServiceDescriptor descriptor() {
                return service.descriptor();
            }

            @Override
            public void route(Routes routes) {
                routes.explainWith(Refusals::explain);
                service.route(routes);
            }
        };
    }

    public static ApiException explain(Throwable failure) {
        return failure instanceof Refusal refusal ? ofRefusal(refusal) : ofFailure(failure);
    }

    private static ApiException ofRefusal(Refusal refusal) {
        String message = String.valueOf(refusal.getMessage());
        String code = EnumWords.word(refusal.reason());
        return switch (refusal.reason()) {
            case VALIDATION_ERROR -> ApiException.invalid(requireNonNull(refusal.field()), message);
            case PAYMENT_PENDING -> new ApiException(Status.Code.ABORTED, code, message);
            default -> new ApiException(Status.Code.FAILED_PRECONDITION, code, message, refusal.field(), List.of());
        };
    }
}
