package dev.rondo.cli;

import dev.rondo.csv.Exporter;
import dev.rondo.wire.ApiException;
import java.io.FilterWriter;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code rondo export}. */
@Command(
        name = "export",
        description = "Write subscriptions, invoices, credit notes or the journal on standard output.")
@SuppressWarnings("NullAway.Init")
public final class ExportCommand implements Callable<Integer> {
    enum Records {
        SUBSCRIPTIONS,
        INVOICES,
        CREDIT_NOTES,
        JOURNAL;

        /** The word on the command line, by which picocli finds the constant. */
        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    enum Format {
        CSV,
        HLEDGER
    }

    @Parameters(paramLabel = "WHAT", description = "One of subscriptions, invoices, credit-notes and journal.")
    private Records records;

    @Option(
            names = "--format",
            paramLabel = "csv|hledger",
            description = "hledger is for the journal only. Default: csv")
    private Format format = Format.CSV;

    @Option(
            names = "--from",
            paramLabel = "DATE",
            description = "From this day in the merchant's zone, or from this instant.")
    private @Nullable String from;

    @Option(names = "--to", paramLabel = "DATE", description = "Up to and including this day, or before this instant.")
    private @Nullable String to;

    @Option(names = "--bom", description = "Begin with a byte-order mark, which Excel needs to read UTF-8.")
    private boolean bom;

    @Mixin
    private ClientOptions options;

    @Override
    public Integer call() {
        if (format == Format.HLEDGER && (records != Records.JOURNAL || bom || options.json())) {
            throw options.misuse("--format hledger is for `export journal`, without --bom or --json.");
        }
        var exporter = new Exporter(new RestRecords(options.merchant()), options.json(), from, to);
        Writer out = stoppingOnError(options.out());
        try {
            out.write(bom && !options.json() ? "\uFEFF" : "");
            switch (records) {
                case SUBSCRIPTIONS -> exporter.subscriptions(out);
                case INVOICES -> exporter.invoices(out);
                case CREDIT_NOTES -> exporter.creditNotes(out);
                case JOURNAL -> {
                    if (format == Format.HLEDGER) {
                        exporter.journalForHledger(out);
                    } else {
                        exporter.journal(out);
                    }
                }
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
