package dev.rondo.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rondo.csv.ImportOptions;
import dev.rondo.csv.ImportReport;
import dev.rondo.csv.Importer;
import dev.rondo.wire.ApiException;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code rondo import}. */
@Command(
        name = "import",
        description = "Move running subscriptions in from a CSV file, without charging.",
        footer = {
            "%nColumns: email, plan_code, billing_id, next_billing_date. Optional: external_id, first_name, last_name, "
                    + "gateway_customer_id, amount, currency, anchor_day, status, remaining_cycles, quantities.<code>.",
            "Nothing is written if any row is bad, and running it twice adds nothing."
        })
@SuppressWarnings("NullAway.Init")
public final class ImportCommand implements Callable<Integer> {
    private static final int MAX_MEGABYTES = 128;
    private static final int PROGRESS_STEPS = 10;

    @Parameters(paramLabel = "FILE", description = "The CSV file, or - for standard input.")
    private String file;

    @Option(names = "--dry-run", description = "Check every row, and write nothing.")
    private boolean dryRun;

    @Option(names = "--date-order", paramLabel = "dmy|mdy", description = "How to read a date such as 03/04/2027.")
    private ImportOptions.@Nullable DateOrder dateOrder;

    @Option(names = "--decimal-mark", paramLabel = "point|comma", description = "How to read an amount such as 1.234.")
    private ImportOptions.@Nullable DecimalMark decimalMark;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            description = "Such as windows-1251. Default: found from the file.")
    private @Nullable Charset encoding;

    @Option(
            names = "--ignore-column",
            paramLabel = "NAME",
            split = ",",
            description = "Columns to leave out, by heading or number.")
    private List<String> ignoredColumns = new ArrayList<>();

    @Mixin
    private ClientOptions options;

    private boolean checked;
    private int lastStep;

    @Override
    public Integer call() {
        var importer = new Importer(new RestRecords(options.merchant()), this::showProgress);
        byte[] bytes = read();
        ImportReport report;
        try {
            report = importer.run(bytes, new ImportOptions(dryRun, dateOrder, decimalMark, encoding, ignoredColumns));
        } catch (CommandFailure | ApiException e) {
            String advice =
                    checked && !dryRun ? " Some rows may be imported. Run the same command again to add the rest." : "";
            throw new CommandFailure(e.getMessage() + advice);
        }
        if (options.json()) {
            options.out().println(json(report));
        } else {
            print(report);
        }
        return report.ok() ? ExitCode.OK : ExitCode.SOFTWARE;
    }

    private byte[] read() {
        try (InputStream in = file.equals("-") ? System.in : new FileInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_MEGABYTES << 20);
            if (in.read() != -1) {
                throw new CommandFailure(
                        file + " is over " + MAX_MEGABYTES + " MB. Split it, and give each part the header.");
            }
            return bytes;
        } catch (IOException e) {
            throw new CommandFailure("Cannot read " + e.getMessage());
        }
    }

    /** A line for each tenth, which reads as well in a log as on a terminal. */
    private void showProgress(Importer.Phase phase, int done, int rows) {
        boolean checking = phase == Importer.Phase.CHECKING;
        checked |= done == rows;
        int step = (checking ? 0 : PROGRESS_STEPS + 1) + done * PROGRESS_STEPS / rows;
        if (step != lastStep) {
            lastStep = step;
            options.err().printf(Locale.US, "%s %,d of %,d rows%n", checking ? "Checked" : "Sent", done, rows);
        }
    }

    private void print(ImportReport report) {
        report.notes().forEach(note -> options.err().println(Terminal.line(note)));
        report.problems().forEach(problem -> options.err().println(Terminal.line(problem.toString())));
        if (!report.ok()) {
            String shown = report.problemCount() > report.problems().size() ? ", of which the first are shown" : "";
            options.err().println("Nothing was imported: " + count(report.problemCount(), "problem") + shown + ".");
            return;
        }
        options.out()
                .printf(
                        Locale.US,
                        "%s %s; %,d imported before. %s%n",
                        dryRun ? "Would import" : "Imported",
                        count(report.imported(), "subscription"),
                        report.alreadyImported(),
                        dryRun ? "Nothing was written." : "Nobody was charged.");
    }

    private JsonNode json(ImportReport report) {
        ObjectNode json = RestClient.object()
                .put("dry_run", dryRun)
                .put("rows", report.rows())
                .put("imported", report.imported())
                .put("already_imported", report.alreadyImported())
                .put("problem_count", report.problemCount());
        var problems = json.putArray("problems");
        report.problems()
                .forEach(problem -> problems.addObject()
                        .put("row", problem.row())
                        .put("column", problem.column())
                        .put("message", problem.message()));
        report.notes().forEach(json.putArray("notes")::add);
        return json;
    }

    private static String count(int number, String noun) {
        return String.format(Locale.US, "%,d %s%s", number, noun, number == 1 ? "" : "s");
    }
}
