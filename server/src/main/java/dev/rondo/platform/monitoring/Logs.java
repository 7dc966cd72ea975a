package dev.rondo.platform.monitoring;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import org.slf4j.LoggerFactory;
import org.slf4j.bridge.SLF4JBridgeHandler;

/** The log's settings that come from the command line. The rest are in logback.xml. */
public final class Logs {
    static final String FORMAT_PROPERTY = "format";

    /** How a line is written. */
    public enum Format {
        TEXT,
        JSON
    }

    private Logs() {}

    public static void configure(Format format, boolean everyCall) {
        var context = (LoggerContext) LoggerFactory.getILoggerFactory();
        context.putProperty(FORMAT_PROPERTY, format.name());
        context.getLogger(CallMeter.class).setLevel(everyCall ? Level.DEBUG : Level.INFO);
        // gRPC and the database driver log through java.util.logging.
        SLF4JBridgeHandler.removeHandlersForRootLogger();
        SLF4JBridgeHandler.install();
        Thread.setDefaultUncaughtExceptionHandler(
                (thread, failure) -> context.getLogger(Logs.class).error("Thread {} died", thread.getName(), failure));
    }
}
