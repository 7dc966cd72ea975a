package dev.rondo.web.kit;

import com.linecorp.armeria.common.HttpData;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpResponseWriter;
import com.linecorp.armeria.common.ResponseHeaders;
import com.linecorp.armeria.server.ServiceRequestContext;
import java.io.IOException;
import java.io.Writer;

/** A response that is written as the work goes on. A flush waits for the browser, so little piles up in memory. */
public final class StreamedBody extends Writer {
    /** Writes a body. */
    @FunctionalInterface
    public interface Work {
        void write(Writer body) throws IOException;
    }

    private final HttpResponseWriter response = HttpResponse.streaming();
    private final StringBuilder waiting = new StringBuilder();
    private final ResponseHeaders headers;
    private boolean begun;

    private StreamedBody(ResponseHeaders headers) {
        this.headers = headers;
    }

    /** A failure breaks off the response, so that part of a body never passes for the whole. */
    public static HttpResponse of(ServiceRequestContext context, ResponseHeaders headers, Work work) {
        var body = new StreamedBody(headers);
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
        if (!(begun || response.tryWrite(headers)) || !response.tryWrite(HttpData.ofUtf8(waiting.toString()))) {
            throw new IOException("The browser has gone");
        }
        begun = true;
        waiting.setLength(0);
        response.whenConsumed().join();
    }

    @Override
    public void close() throws IOException {
        flush();
        response.close();
    }
}
