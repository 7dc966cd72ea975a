package dev.rondo.csv;

import com.fasterxml.jackson.databind.ObjectMapper;
import de.siegmar.fastcsv.writer.CsvWriter;
import dev.rondo.csv.ExportFields.Field;
import dev.rondo.csv.ExportFields.JournalRow;
import dev.rondo.v1.Cursors;
import dev.rondo.v1.JournalEntry;
import dev.rondo.v1.ListCreditNotesRequest;
import dev.rondo.v1.ListInvoicesRequest;
import dev.rondo.v1.ListJournalEntriesRequest;
import dev.rondo.v1.ListSubscriptionsRequest;
import dev.rondo.v1.TaxReport;
import java.io.IOException;
import java.io.StringWriter;
import java.io.Writer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes records as CSV, JSON lines or an hledger journal, oldest first and a page at a time. Amounts are in major
 * units, and times in UTC.
 */
public final class Exporter {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final int PAGE = 100;
    private static final int JOURNAL_PAGE = 1000;
    private static final String OLDEST_FIRST = "created_at[asc]";

    /**
     * Finds where a spreadsheet could begin a formula: at the start of a cell, and after a semicolon, tab or line
     * break, since one that is set to another separator begins a new cell there.
     */
    private static final Pattern FORMULA =
            Pattern.compile("(?:^|(?<=[;\\t\\r\\n]))(?=[\\s\\p{Z}\\p{Cf}\\p{Cc}\"]*[-=+@－＝＋＠])|^(?=[\\t\\r])");

    private interface Format<T> {
        String text(T item) throws IOException;
    }

    private record Page<T>(List<T> items, boolean hasMore, Cursors cursors) {}

    private final MerchantRecords records;
    private final boolean jsonLines;
    private final Optional<String> from;
    private final Optional<String> to;

    public Exporter(MerchantRecords records) {
        this(records, false, null, null);
    }

    /**
     * An exporter of the records of some days. Each bound is a date in the merchant's zone or an instant, or null for none.
     *
     * @param jsonLines one JSON object a line, with the same fields and their text unguarded, in place of CSV
     * @param to a date is included, and an instant is not
     */
    public Exporter(MerchantRecords records, boolean jsonLines, @Nullable String from, @Nullable String to) {
        this.records = records;
        this.jsonLines = jsonLines;
        this.from = Optional.ofNullable(from);
        this.to = Optional.ofNullable(to);
    }

    /** Needs the scopes {@code subscriptions:read} and {@code customers:read}. */
    public void subscriptions(Writer out) throws IOException {
        var request = ListSubscriptionsRequest.newBuilder()
                .setLimit(PAGE)
                .setSort(OLDEST_FIRST)
                .addExpand("customer");
        from.ifPresent(request::setCreatedFrom);
        to.ifPresent(request::setCreatedTo);
        table(out, ExportFields.SUBSCRIPTIONS, cursor -> {
            var page =
                    records.listSubscriptions(request.setStartingAfter(cursor).build());
            return new Page<>(page.getDataList(), page.getHasMore(), page.getCursors());
        });
    }

    public void invoices(Writer out) throws IOException {
        var request = ListInvoicesRequest.newBuilder().setLimit(PAGE).setSort(OLDEST_FIRST);
        from.ifPresent(request::setCreatedFrom);
        to.ifPresent(request::setCreatedTo);
        table(out, ExportFields.INVOICES, cursor -> {
            var page = records.listInvoices(request.setStartingAfter(cursor).build());
            return new Page<>(page.getDataList(), page.getHasMore(), page.getCursors());
        });
    }

    public void creditNotes(Writer out) throws IOException {
        var request = ListCreditNotesRequest.newBuilder().setLimit(PAGE).setSort(OLDEST_FIRST);
        from.ifPresent(request::setCreatedFrom);
        to.ifPresent(request::setCreatedTo);
        table(out, ExportFields.CREDIT_NOTES, cursor -> {
            var page = records.listCreditNotes(request.setStartingAfter(cursor).build());
            return new Page<>(page.getDataList(), page.getHasMore(), page.getCursors());
        });
    }

    /** A row for each posting. */
    public void journal(Writer out) throws IOException {
        table(out, ExportFields.JOURNAL, cursor -> {
            Page<JournalEntry> page = entriesAfter(cursor);
            List<JournalRow> rows = page.items().stream()
                    .flatMap(entry -> entry.getPostingsList().stream().map(posting -> new JournalRow(entry, posting)))
                    .toList();
            return new Page<>(rows, page.hasMore(), page.cursors());
        });
    }

    /** The journal in hledger's plain text, in place of CSV or JSON. */
    public void journalForHledger(Writer out) throws IOException {
        write(out, HledgerFormat.HEADER, new HledgerFormat()::transaction, this::entriesAfter);
    }

    public void taxReport(TaxReport report, Writer out) throws IOException {
        table(
                out,
                ExportFields.TAX_REPORT,
                cursor -> new Page<>(report.getRowsList(), false, Cursors.getDefaultInstance()));
    }

    private Page<JournalEntry> entriesAfter(String cursor) {
        var request =
                ListJournalEntriesRequest.newBuilder().setLimit(JOURNAL_PAGE).setStartingAfter(cursor);
        from.ifPresent(request::setFrom);
        to.ifPresent(request::setTo);
        var page = records.listJournalEntries(request.build());
        return new Page<>(page.getDataList(), page.getHasMore(), page.getCursors());
    }

    private <T> void table(Writer out, List<Field<T>> fields, Function<String, Page<T>> pageAfter) throws IOException {
        if (jsonLines) {
            write(out, "", item -> json(fields, item), pageAfter);
        } else {
            write(
                    out,
                    csv(fields.stream().map(Field::heading)),
                    item -> csv(fields.stream().map(field -> cell(field.value().apply(item)))),
                    pageAfter);
        }
    }

    /** Writes nothing until the first page has come, so a refused export leaves no file that looks complete. */
    private static <T> void write(Writer out, String header, Format<T> format, Function<String, Page<T>> pageAfter)
            throws IOException {
        Page<T> page = RateLimit.patiently(() -> pageAfter.apply(""));
        out.write(header);
        while (true) {
            for (T item : page.items()) {
                out.write(format.text(item));
            }
            out.flush();
            if (!page.hasMore()) {
                return;
            }
            String cursor = page.cursors().getNext();
            page = RateLimit.patiently(() -> pageAfter.apply(cursor));
        }
    }

    private static String csv(Stream<String> cells) {
        var line = new StringWriter();
        CsvWriter.builder().bufferSize(0).build(line).writeRecord(cells.toList());
        return line.toString();
    }

    private static <T> String json(List<Field<T>> fields, T item) throws IOException {
        Map<String, @Nullable Object> members = new LinkedHashMap<>();
        for (Field<T> field : fields) {
            Object value = field.value().apply(item);
            members.put(field.heading(), value.equals("") ? null : value);
        }
        return JSON.writeValueAsString(members) + "\n";
    }

    static String cell(Object value) {
        return value instanceof Number
                ? value.toString()
                : FORMULA.matcher(value.toString()).replaceAll("'");
    }
}
