package dev.rondo.web.dashboard.transfer;

import static dev.rondo.web.kit.view.Field.Kind.CHECKBOX;
import static dev.rondo.web.kit.view.Field.Kind.FILE;
import static dev.rondo.web.kit.view.Field.Kind.SELECT;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.google.protobuf.FieldMask;
import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.csv.ImportOptions;
import dev.rondo.csv.ImportReport;
import dev.rondo.csv.Importer;
import dev.rondo.csv.MerchantRecords;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Html;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Block.Notice;
import dev.rondo.web.kit.view.Block.Progress;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Part.Group;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Tone;
import dev.rondo.wire.ApiException;
import java.nio.charset.Charset;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Imports a file, by the same code as the command line's. */
public final class ImportPage {
    private static final String PATH = Addresses.IMPORT;
    private static final int PROBLEMS_SHOWN = 500;
    private static final List<String> ENCODINGS = List.of(
            "UTF-8",
            "UTF-16LE",
            "windows-1250",
            "windows-1251",
            "windows-1252",
            "windows-1253",
            "windows-1254",
            "Shift_JIS");

    private ImportPage() {}

    public static void route(Routes routes, TransferSlots slots) {
        routes.upload(PATH, "subscriptions:write", visit -> importFile(visit, slots));
    }

    private static HttpResponse importFile(Visit visit, TransferSlots slots) {
        var guess = new Option("", "Work it out");
        Form form = visit.form()
                .add(
                        FILE.field("_file", "CSV file")
                                .needed()
                                .hint(
                                        "Needs the columns email, plan_code, billing_id and next_billing_date. May have external_id, first_name, last_name, gateway_customer_id, amount, anchor_day and status. Up to 32 MB."),
                        CHECKBOX.field("_dry_run", "Only check the file"),
                        Group.of(
                                        "How to read the file",
                                        "Needed only if the check asks for one of these.",
                                        SELECT.field("_date_order", "Dates")
                                                .half()
                                                .hint("--date-order")
                                                .of(
                                                        guess,
                                                        new Option(ImportOptions.DateOrder.DMY, "Day first", ""),
                                                        new Option(ImportOptions.DateOrder.MDY, "Month first", "")),
                                        SELECT.field("_decimal_mark", "Decimal mark")
                                                .half()
                                                .hint("--decimal-mark")
                                                .of(
                                                        guess,
                                                        new Option(ImportOptions.DecimalMark.POINT, "Point", ""),
                                                        new Option(ImportOptions.DecimalMark.COMMA, "Comma", "")),
                                        SELECT.field("_encoding", "Encoding")
                                                .half()
                                                .hint("--encoding")
                                                .of(Stream.concat(
                                                                Stream.of(guess),
                                                                ENCODINGS.stream()
                                                                        .map(name -> new Option(name, name)))
                                                        .toList()),
                                        TEXT.field("_ignored", "Columns to ignore")
                                                .half()
                                                .hint("--ignore-column, with commas between them"))
                                .fold());
        var page = new Page("Import")
                .saying(
                        "Moves running subscriptions in without charging anybody. If any row is bad, nothing is written. Running it again adds nothing twice.");
        return form.serve(page, "Import", () -> {
            form.read(FieldMask.newBuilder());
            var options = new ImportOptions(
                    !form.get("_dry_run").isEmpty(),
                    chosen(form, "_date_order", ImportOptions.DateOrder::valueOf),
                    chosen(form, "_decimal_mark", ImportOptions.DecimalMark::valueOf),
                    chosen(form, "_encoding", Charset::forName),
                    Stream.of(form.get("_ignored").split(",", -1))
                            .map(String::strip)
                            .filter(name -> !name.isEmpty())
                            .toList());
            var result = new Page(options.dryRun() ? "Check of the file" : "Import")
                    .under("Choose another file", PATH)
                    .saying(form.get("_file"));
            String merchantId = visit.identity.getMerchantId();
            slots.take(merchantId);
            return Html.growing(visit.request.context(), result, visit.frame(), show -> {
                try {
                    run(visit, options, show);
                } finally {
                    slots.giveBack(merchantId);
                }
            });
        });
    }

    private static void run(Visit visit, ImportOptions options, Consumer<Block> show) {
        ImportReport report;
        try {
            show.accept(new Progress("Reading the file", 0, 1));
            report = new Importer(
                            MerchantRecords.over(visit.withoutIdempotency().channel()),
                            (phase, done, rows) -> show.accept(new Progress(
                                    Labels.sentence(phase.name()) + " row " + Amounts.count(done) + " of "
                                            + Amounts.count(rows),
                                    done,
                                    rows)))
                    .run(visit.request.file().toByteArray(), options);
        } catch (ApiException e) {
            show.accept(new Notice(Tone.BAD, "The import stopped. " + e.getMessage() + " It is safe to run it again."));
            return;
        }
        if (report.ok()) {
            show.accept(new Notice(
                    Tone.GOOD,
                    Labels.plural(report.imported(), "subscription")
                            + (options.dryRun() ? " can be imported. " : " imported. ")
                            + Amounts.count(report.alreadyImported()) + " had been imported before."));
        } else {
            show.accept(
                    new Notice(
                            Tone.BAD,
                            "The file has " + Labels.plural(report.problemCount(), "problem")
                                    + ". Mend it, and import it again. The form has any flag named below, under “How to read the file”."));
        }
        report.notes().forEach(note -> show.accept(new Notice(Tone.INFO, note)));
        var problems = new Table(text("Row"), text("Column"), text("Problem"));
        report.problems().stream()
                .limit(PROBLEMS_SHOWN)
                .forEach(problem ->
                        problems.row(problem.row() > 0 ? problem.row() : "—", problem.column(), problem.message()));
        show.accept(problems.or(new Empty("", "", List.of(new Link("View subscriptions", Addresses.SUBSCRIPTIONS)))));
        if (report.problemCount() > PROBLEMS_SHOWN) {
            show.accept(new Empty("These are the first " + PROBLEMS_SHOWN + "."));
        }
    }

    private static <T> @Nullable T chosen(Form form, String name, Function<String, T> read) {
        return form.get(name).isEmpty() ? null : read.apply(form.get(name));
    }
}
