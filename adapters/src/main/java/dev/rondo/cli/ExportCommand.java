package dev.rondo.cli;

import dev.rondo.csv.Exporter;
import dev.rondo.wire.ApiException;
import java.io.FilterWriter;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code rondo export}. */
@Command(name = "export", description = "Write subscriptions or invoices as CSV, on standard output.")
@SuppressWarnings("NullAway.Init")
public final class ExportCommand implements Callable<Integer> {
    enum Records {
        SUBSCRIPTIONS,
        INVOICES
    }

    @Parameters(paramLabel = "subscriptions|invoices", description = "What to export.")
    private Records records;

    @Option(names = "--bom", description = "Begin with a byte-order mark, which Excel needs to read UTF-8.")
    private boolean bom;

    @Mixin
    private ClientOptions options;

    @Override
    public Integer call() {
        var exporter = new Exporter(new RestRecords(options.merchant()), options.json());
        Writer out = stoppingOnError(options.out());
        try {
            out.write(bom && !options.json() ? "\uFEFF" : "");
            switch (records) {
                case SUBSCRIPTIONS -> exporter.subscriptions(out);
                case INVOICES -> exporter.invoices(out);
            }
        } catch (IOException | ApiException | CommandFailure e) {
            throw new CommandFailure("The export is incomplete. " + e.getMessage());
        }
        return ExitCode.OK;
    }

    /** A PrintWriter keeps quiet about a full disk or a closed pipe until it is asked. */
    private static Writer stoppingOnError(PrintWriter printer) {
        return new FilterWriter(printer) {
            @Override
            public void flush() throws IOException {
                if (printer.checkError()) {
                    throw new IOException("Standard output can't be written.");
                }
            }
        };
    }
}
