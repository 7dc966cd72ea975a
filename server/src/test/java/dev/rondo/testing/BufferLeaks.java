package dev.rondo.testing;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ExtensionContext.Namespace;
import org.slf4j.LoggerFactory;

/**
 * Fails the run if Netty reports a buffer that was never released, by a node or by a test's client. JUnit applies it to
 * every test class. A leak shows only once its buffer is collected, so the class that fails may come after the one that
 * leaked.
 */
public final class BufferLeaks implements BeforeAllCallback, AfterAllCallback {
    /** Armeria uses Netty, and gRPC a copy of its own. */
    private static final List<String> NETTIES = List.of("io.netty", "io.grpc.netty.shaded.io.netty");

    private static final Queue<String> REPORTS = new ConcurrentLinkedQueue<>();

    static {
        var listener = new AppenderBase<ILoggingEvent>() {
            @Override
            protected void append(ILoggingEvent event) {
                if (event.getFormattedMessage().startsWith("LEAK:")) {
                    REPORTS.add(event.getFormattedMessage());
                }
            }
        };
        listener.start();
        for (String netty : NETTIES) {
            // Follows every buffer instead of one in 128, without the paranoid level's stack trace for each access.
            System.setProperty(netty + ".leakDetection.samplingInterval", "1");
            ((Logger) LoggerFactory.getLogger(netty + ".util.ResourceLeakDetector")).addAppender(listener);
        }
    }

    @Override
    public void beforeAll(ExtensionContext context) {
        context.getRoot().getStore(Namespace.GLOBAL).computeIfAbsent(BufferLeaks.class, key ->
                (AutoCloseable) BufferLeaks::checkAtTheEnd);
    }

    @Override
    public void afterAll(ExtensionContext context) {
        check();
    }

    /** Netty looks for collected buffers when it allocates another. */
    private static void checkAtTheEnd() throws InterruptedException {
        System.gc();
        Thread.sleep(100);
        io.netty.buffer.ByteBufAllocator.DEFAULT.directBuffer(1).release();
        io.grpc.netty.shaded.io.netty.buffer.ByteBufAllocator.DEFAULT
                .directBuffer(1)
                .release();
        check();
    }

    private static void check() {
        List<String> reports = List.copyOf(REPORTS);
        REPORTS.removeAll(reports);
        if (!reports.isEmpty()) {
            throw new AssertionError(
                    "A buffer leaked in this test class or an earlier one. To see who last used it, run"
                            + " with -Dio.netty.leakDetection.level=paranoid, or the same under io.grpc.netty.shaded.\n"
                            + String.join("\n", reports));
        }
    }
}
