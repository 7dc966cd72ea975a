package dev.rondo.csv;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.text.Normalizer;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A file as a header and rows of tidy cells. Rows are parsed anew on each pass, so only the bytes stay in memory. */
final class Sheet {
    private static final int MAX_LINES_ABOVE_HEADER = 50;
    private static final String SEPARATORS = ",;\t|";
    private static final Pattern DECLARED_SEPARATOR = Pattern.compile("(?i)\uFEFF?\"?sep=(.)\"?[,;\\s]*");
    private static final Pattern PADDING =
            Pattern.compile("^[\\s\\p{Z}\\p{Cf}\\x1A]++|(?<![\\s\\p{Z}\\p{Cf}\\x1A])[\\s\\p{Z}\\p{Cf}\\x1A]++\\z");
    private static final Pattern FOOTER = Pattern.compile("(?i)(grand |sub)?(totals?|sum):?|```");
    private static final Pattern KEPT_AS_TEXT = Pattern.compile("=\"([^\"]*)\"");

    /** @param number its first line in the file, from 1 */
    record Row(int number, List<String> cells) {
        String cell(int index) {
            return index >= 0 && index < cells.size() ? cells.get(index) : "";
        }
    }

    private final byte[] file;
    private final Charset charset;
    private final char separator;
    private final Row header;

    private Sheet(byte[] file, Charset charset, char separator, Row header) {
        this.file = file;
        this.charset = charset;
        this.separator = separator;
        this.header = header;
    }

    /** The header is the first line that names two columns, and its separator is the file's. */
    static Sheet of(byte[] file, Charset charset) {
        List<String> lines = Encodings.open(file, charset)
                .lines()
                .limit(MAX_LINES_ABOVE_HEADER + 1)
                .toList();
        String separators = SEPARATORS;
        for (int i = 0; i < lines.size(); i++) {
            Matcher declared = DECLARED_SEPARATOR.matcher(lines.get(i));
            if (declared.matches() && !declared.group(1).equals("\"")) {
                separators = declared.group(1) + SEPARATORS;
            }
            for (int s = 0; s < separators.length(); s++) {
                List<String> cells = split(lines.get(i), separators.charAt(s));
                if (cells.stream()
                                .filter(cell -> Column.named(cell).isPresent())
                                .count()
                        >= 2) {
                    return new Sheet(file, charset, separators.charAt(s), new Row(i + 1, cells));
                }
            }
        }
        throw new Unreadable("has no header row. It needs one with email, plan_code, billing_id and next_billing_date");
    }

    Row header() {
        return header;
    }

    int fewestCells() {
        var widths = new IntSummaryStatistics();
        forEachRow(row -> widths.accept(row.cells().size()));
        return widths.getMin();
    }

    /** Leaves out empty rows, totals, and the header where joined files repeat it. */
    void forEachRow(Consumer<Row> action) {
        int last = header.number();
        try (BufferedReader text = Encodings.open(file, charset)) {
            for (int i = 0; i < header.number(); i++) {
                text.readLine();
            }
            for (CsvRecord record : parser(separator).ofCsvRecord(text)) {
                last = header.number() + (int) record.getStartingLineNumber();
                List<String> cells = tidy(record);
                if (holdsData(cells)) {
                    action.accept(new Row(last, cells));
                }
            }
        } catch (CsvParseException e) {
            throw new Unreadable(
                    "is not CSV after row " + last + ". Look there for a quotation mark that is not closed");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private boolean holdsData(List<String> cells) {
        String first =
                cells.stream().filter(cell -> !cell.isEmpty()).findFirst().orElse("");
        boolean footer = FOOTER.matcher(first).matches() && cells.stream().noneMatch(cell -> cell.contains("@"));
        return !first.isEmpty() && !footer && !cells.equals(header.cells());
    }

    private static List<String> split(String line, char separator) {
        try {
            return parser(separator).ofCsvRecord(line.replace("\uFEFF", "")).stream()
                    .findFirst()
                    .map(Sheet::tidy)
                    .orElse(List.of());
        } catch (CsvParseException e) {
            return List.of();
        }
    }

    private static CsvReader.CsvReaderBuilder parser(char separator) {
        return CsvReader.builder()
                .fieldSeparator(separator)
                .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
                .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
                .trimWhitespacesAroundQuotes(true);
    }

    private static List<String> tidy(CsvRecord record) {
        return record.getFields().stream().map(Sheet::tidy).toList();
    }

    private static String tidy(String cell) {
        String text = Normalizer.normalize(PADDING.matcher(cell).replaceAll(""), Normalizer.Form.NFC);
        Matcher kept = KEPT_AS_TEXT.matcher(text);
        return kept.matches() ? kept.group(1) : text;
    }
}
