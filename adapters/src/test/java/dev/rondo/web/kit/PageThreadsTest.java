package dev.rondo.web.kit;

import static org.assertj.core.api.Assertions.assertThat;

import com.linecorp.armeria.common.HttpMethod;
import com.linecorp.armeria.common.HttpRequest;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.server.ServiceRequestContext;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PageThreadsTest {
    private final PageThreads threads = new PageThreads();

    @Test
    void aMerchantsSlowPagesTakeItsShareThenWaitAndThenAreRefused() throws Exception {
        var answer = new CompletableFuture<Boolean>();
        var begun = new Semaphore(0);
        List<CompletableFuture<String>> pages = Stream.generate(() -> page("busy", () -> {
                    begun.release();
                    answer.join();
                }))
                .limit(32 + 200 + 1)
                .toList();
        try {
            Object first = CompletableFuture.anyOf(pages.toArray(CompletableFuture<?>[]::new))
                    .get(20, TimeUnit.SECONDS);

            assertThat(first).asString().contains("200 of your pages are waiting");
            assertThat(page("other", () -> {}).get(20, TimeUnit.SECONDS)).isEqualTo("its own");
            assertThat(begun.availablePermits()).isLessThanOrEqualTo(32);
        } finally {
            answer.complete(true);
        }
        assertThat(pages)
                .map(CompletableFuture::join)
                .filteredOn("its own"::equals)
                .hasSize(32 + 200);
    }

    /** Says in whose request's context the page was made, or why it was not. */
    private CompletableFuture<String> page(String merchant, Runnable work) {
        var context = ServiceRequestContext.of(HttpRequest.of(HttpMethod.GET, "/dashboard"));
        return threads.run(context, merchant, () -> {
                    work.run();
                    return HttpResponse.of(context.equals(ServiceRequestContext.current()) ? "its own" : "another's");
                })
                .aggregate()
                .handle((page, refusal) -> refusal == null ? page.contentUtf8() : refusal.toString());
    }
}
