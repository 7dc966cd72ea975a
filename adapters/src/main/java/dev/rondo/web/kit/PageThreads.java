package dev.rondo.web.kit;

import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.util.SafeCloseable;
import com.linecorp.armeria.server.ServiceRequestContext;
import dev.rondo.shares.Lanes;
import dev.rondo.wire.ApiException;
import io.grpc.Status.Code;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Gives each merchant a bounded share of the threads on which pages wait for their calls. */
public final class PageThreads {
    private static final int WAITING = 200;

    /** The server has 200 such threads, of which downloads and imports may hold 64. */
    private final Lanes lanes = new Lanes(new Lanes.Limits(2, 32, 96, WAITING));

    /** Makes the page in its merchant's turn, or refuses at once if too many wait for that. */
    public HttpResponse run(ServiceRequestContext context, String merchantId, Supplier<HttpResponse> page) {
        var response = new CompletableFuture<HttpResponse>();
        // The thread may go on to other requests' pages, so it must not be bound to this one's context.
        context.blockingTaskExecutor().withoutContext().execute(() -> {
            if (!lanes.run(merchantId, () -> make(context, page, response))) {
                response.completeExceptionally(new ApiException(
                        Code.RESOURCE_EXHAUSTED,
                        "rate_limit_exceeded",
                        WAITING + " of your pages are waiting already. Nothing was changed. Try again shortly."));
            }
        });
        return HttpResponse.of(response);
    }

    private static void make(
            ServiceRequestContext context, Supplier<HttpResponse> page, CompletableFuture<HttpResponse> response) {
        try (SafeCloseable unused = context.push()) {
            response.complete(page.get());
        } catch (RuntimeException | Error e) {
            response.completeExceptionally(e);
        }
    }
}
