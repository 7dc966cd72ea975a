package dev.rondo.web.kit;

import com.linecorp.armeria.common.HttpData;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpResponseWriter;
import com.linecorp.armeria.common.ResponseHeaders;
import com.linecorp.armeria.server.ServiceRequestContext;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.Writer;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * A response that is written as the work goes on. A flush waits for the browser, so little piles up in memory; and gives
 * up on one that has stalled, so that the work does not keep its thread.
 */
public final class StreamedBody extends Writer {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    /** Writes a body. */
    @FunctionalInterface
    public interface Work {
        void write(Writer body) throws IOException;
    }

    private final HttpResponseWriter response = HttpResponse.streaming();
    private final StringBuilder waiting = new StringBuilder();
    private final ResponseHeaders headers;
    private final Duration patience;
    private boolean begun;

    private StreamedBody(ResponseHeaders headers, Duration patience) {
        this.patience = patience;
        this.headers = headers;
    }

    /** A failure breaks off the response, so that part of a body never passes for the whole. */
    public static HttpResponse of(ServiceRequestContext context, ResponseHeaders headers, Work work) {
        return of(context, headers, PATIENCE, work);
    }

    static HttpResponse of(ServiceRequestContext context, ResponseHeaders headers, Duration patience, Work work) {
        var body = new StreamedBody(headers, patience);
        context.clearRequestTimeout();
        context.blockingTaskExecutor().execute(() -> {
            try {
                work.write(body);
                body.close();
            } catch (IOException | RuntimeException e) {
                body.response.close(e);
            }
        });
        return body.response;
    }

    @Override
    public void write(char[] text, int offset, int length) {
        waiting.append(text, offset, length);
    }

    @Override
    public void flush() throws IOException {
        send();
        try {
            response.whenConsumed().get(patience.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException | TimeoutException e) {
            response.abort();
            throw new IOException("The browser has gone, or has stopped reading", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("The server is stopping");
        }
    }

    @Override
    public void close() throws IOException {
        send();
        response.close();
    }

    private void send() throws IOException {
        if (!(begun || response.tryWrite(headers)) || !response.tryWrite(HttpData.ofUtf8(waiting.toString()))) {
            throw new IOException("The browser has gone");
        }
        begun = true;
        waiting.setLength(0);
    }
}
