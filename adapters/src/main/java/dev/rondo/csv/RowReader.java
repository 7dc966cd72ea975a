package dev.rondo.csv;

import dev.rondo.csv.ImportOptions.DateOrder;
import dev.rondo.csv.ImportOptions.DecimalMark;
import dev.rondo.csv.ImportReport.Problem;
import dev.rondo.v1.ImportRow;
import dev.rondo.v1.SubscriptionStatus;
import dev.rondo.wire.Currencies;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a sheet's rows into the RPC's. It judges only how a cell is spelled; the server judges what it says. */
final class RowReader {
    private static final int MAX_CELL = 500;
    private static final int MAX_SEAT_COLUMNS = 20;
    private static final Pattern CONTROL = Pattern.compile("\\p{Cc}");
    private static final Pattern ROUNDED_ID = Pattern.compile("\\d[.,]\\d+E\\+\\d+");
    private static final Set<String> NOTHING = Set.of("NULL", "\\N");
    private static final Map<String, SubscriptionStatus> STATUSES = statusWords();

    private final Sheet sheet;
    private final List<Problem> headerProblems = new ArrayList<>();
    private final Map<Integer, Column> columns = new TreeMap<>();
    private final Set<Integer> ignored = new HashSet<>();

    /**
     * The most cells that a row may have: the header's, or more if every row ends in a spare separator. A wider row has
     * a stray separator, which puts its cells under the wrong headings.
     */
    private final int width;

    private final @Nullable DateOrder dateOrder;
    private final @Nullable DecimalMark decimalMark;

    RowReader(Sheet sheet, ImportOptions options, Consumer<String> notes) {
        this.sheet = sheet;
        readHeader(options.ignoredColumns(), notes);
        width = Math.max(sheet.header().cells().size(), sheet.fewestCells());
        dateOrder = options.dateOrder() != null
                ? options.dateOrder()
                : proven(Column.NEXT_BILLING_DATE, DateCells::orderShownBy);
        decimalMark =
                options.decimalMark() != null ? options.decimalMark() : proven(Column.AMOUNT, AmountCells::markShownBy);
        if (options.dateOrder() == null && dateOrder != null) {
            notes.accept("Dates were read with the %s first, as some of them can only be."
                    .formatted(dateOrder == DateOrder.DMY ? "day" : "month"));
        }
    }

    List<Problem> headerProblems() {
        return headerProblems;
    }

    /** A cell that can't be read is reported, and left out of the result. */
    ImportRow read(Sheet.Row row, Consumer<Problem> problems) {
        var result = ImportRow.newBuilder();
        for (int i = 0; i < row.cells().size(); i++) {
            String cell = row.cell(i);
            Column column = columns.get(i);
            if (ignored.contains(i)) {
                if (cell.contains("@") && cell.contains("\n")) {
                    problems.accept(new Problem(
                            row.number(),
                            heading(i),
                            "seems to hold other rows. Look for a quotation mark that is not closed"));
                }
                continue;
            }
            if (cell.isEmpty()) {
                continue;
            }
            if (column == null) {
                problems.accept(new Problem(
                        row.number(),
                        heading(i),
                        "has a value but no heading. Put quotes around a cell that holds the separator, or give --ignore-column "
                                + (i + 1)));
                continue;
            }
            try {
                set(result, column, sheet.header().cell(i), cell);
            } catch (Unreadable e) {
                problems.accept(new Problem(row.number(), heading(i), e.getMessage()));
            }
        }
        if (row.cells().size() > width && row.cell(width).isEmpty()) {
            problems.accept(new Problem(
                    row.number(),
                    "",
                    "has more cells than the header. Put quotes around a cell that holds the separator"));
        }
        return result.build();
    }

    private void readHeader(List<String> toIgnore, Consumer<String> notes) {
        Sheet.Row header = sheet.header();
        List<Integer> unknown = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        Set<String> unwanted = toIgnore.stream().map(Column::bare).collect(Collectors.toSet());
        for (int i = 0; i < header.cells().size(); i++) {
            String text = header.cell(i);
            Optional<Column> column = Column.named(text);
            if (unwanted.contains(Integer.toString(i + 1))
                    || (!text.isEmpty() && unwanted.contains(Column.bare(text)))) {
                ignored.add(i);
                notes.accept("Left out: " + heading(i) + ".");
            } else if (column.isPresent()) {
                columns.put(i, column.get());
                if (!seen.add(heading(i))) {
                    headerProblems.add(new Problem(header.number(), heading(i), "is there twice"));
                }
            } else if (!text.isEmpty()) {
                unknown.add(i);
            }
        }
        unknown.forEach(index -> leaveOutIfHarmless(index, notes));
        Column.REQUIRED.stream()
                .filter(column -> !columns.containsValue(column))
                .forEach(column -> headerProblems.add(
                        new Problem(header.number(), column.heading(), "is a required column, and is missing")));
        if (Collections.frequency(columns.values(), Column.QUANTITIES) > MAX_SEAT_COLUMNS) {
            headerProblems.add(
                    new Problem(header.number(), "quantities", "may have at most " + MAX_SEAT_COLUMNS + " columns"));
        }
    }

    /** Leaves out an unknown column with a note, but refuses the file if the heading seems to bear on billing. */
    private void leaveOutIfHarmless(int index, Consumer<String> notes) {
        String heading = heading(index);
        Optional<Column> meant = Stream.of(Column.values())
                .filter(column -> !columns.containsValue(column) && column.resembles(heading))
                .findFirst();
        if (meant.isEmpty() && !Column.bearsOnBilling(heading)) {
            ignored.add(index);
            notes.accept("Left out, because Rondo has no such column: " + heading + ".");
            return;
        }
        String advice = meant.map(column -> "Rename it if it is " + column.heading())
                .orElse("Check its rows, since it seems to bear on billing");
        headerProblems.add(new Problem(
                sheet.header().number(),
                heading,
                "is not a column that Rondo knows. %s; to leave it out, give --ignore-column \"%s\""
                        .formatted(advice, heading)));
    }

    private String heading(int index) {
        Column column = columns.get(index);
        String text = sheet.header().cell(index);
        if (column == null) {
            return text.isEmpty() || text.length() > MAX_CELL ? "column " + (index + 1) : text;
        }
        return column == Column.QUANTITIES ? "quantities." + Column.component(text) : column.heading();
    }

    /**
     * The date order or decimal mark on which a column's unambiguous cells agree; null if there are none, or they
     * differ.
     */
    private <T> @Nullable T proven(Column column, Function<String, Optional<T>> evidence) {
        Set<T> shown = new HashSet<>();
        columns.forEach((index, found) -> {
            if (found == column) {
                sheet.forEachRow(row -> Optional.of(row.cell(index))
                        .filter(cell -> cell.length() <= MAX_CELL)
                        .flatMap(evidence)
                        .ifPresent(shown::add));
            }
        });
        return shown.size() == 1 ? shown.iterator().next() : null;
    }

    private void set(ImportRow.Builder row, Column column, String heading, String cell) {
        if (cell.contains("\n") || cell.contains("\r")) {
            throw new Unreadable("holds a line break. Remove it, or look for a quotation mark that is not closed");
        }
        if (cell.length() > MAX_CELL) {
            throw new Unreadable("is too long");
        }
        if (CONTROL.matcher(cell).find()) {
            throw new Unreadable("holds a tab or another control character. Remove it");
        }
        if (NOTHING.contains(cell) && column != Column.LAST_NAME) {
            return;
        }
        switch (column) {
            case EMAIL -> row.setEmail(cell);
            case PLAN_CODE -> row.setPlanCode(cell);
            case BILLING_ID -> row.setBillingId(id(cell));
            case NEXT_BILLING_DATE -> row.setNextBillingDate(DateCells.read(narrow(cell), dateOrder));
            case EXTERNAL_ID -> row.setExternalId(id(cell));
            case FIRST_NAME -> row.setFirstName(cell);
            case LAST_NAME -> row.setLastName(cell);
            case GATEWAY_CUSTOMER_ID -> row.setGatewayCustomerId(id(cell));
            case AMOUNT -> {
                AmountCells.Amount amount = AmountCells.read(narrow(cell), decimalMark);
                row.setAmount(amount.value().toPlainString());
                setCurrency(row, amount.currency());
            }
            case CURRENCY -> setCurrency(row, cell);
            case ANCHOR_DAY -> row.setAnchorDay(whole(cell));
            case STATUS -> row.setStatus(status(cell));
            case REMAINING_CYCLES -> row.setRemainingCycles(whole(cell));
            case QUANTITIES -> row.putQuantities(Column.component(heading), whole(cell));
        }
    }

    /** A row may have both a sign in its amount and a currency column. The column's code wins, being more exact. */
    private static void setCurrency(ImportRow.Builder row, String currency) {
        if (Currencies.exists(currency)
                && Currencies.exists(row.getCurrency())
                && !currency.equalsIgnoreCase(row.getCurrency())) {
            throw new Unreadable("amount and currency name different currencies");
        }
        if (row.getCurrency().isEmpty() || Currencies.exists(currency)) {
            row.setCurrency(currency);
        }
    }

    /** Full-width digits and letters, as East Asian keyboards type them, become the usual ones. */
    private static String narrow(String cell) {
        return Normalizer.normalize(cell, Normalizer.Form.NFKC);
    }

    private static String id(String cell) {
        if (ROUNDED_ID.matcher(cell).matches()) {
            throw new Unreadable("was rounded by a spreadsheet. Export the file again, and keep this column as text");
        }
        return cell;
    }

    private int whole(String cell) {
        if (cell.chars().noneMatch(Character::isDigit)) {
            throw Unreadable.cell(cell, "is not a whole number");
        }
        AmountCells.Amount number = AmountCells.read(narrow(cell), decimalMark);
        if (!number.currency().isEmpty()
                || number.value().scale() > 0
                || number.value().compareTo(BigDecimal.valueOf(Integer.MAX_VALUE)) > 0) {
            throw Unreadable.cell(cell, "is not a whole number of a usable size");
        }
        return number.value().intValueExact();
    }

    private static SubscriptionStatus status(String cell) {
        SubscriptionStatus status = STATUSES.get(Column.bare(narrow(cell)));
        if (status == null) {
            throw Unreadable.cell(cell, "must be active, paused or trialing");
        }
        return status;
    }

    /**
     * The words for each status. Those that can't be imported are included, so that the server can say what to do
     * instead.
     */
    private static Map<String, SubscriptionStatus> statusWords() {
        Map<String, SubscriptionStatus> words = new HashMap<>();
        EnumSet.range(
                        SubscriptionStatus.SUBSCRIPTION_STATUS_PENDING_ACTIVATION,
                        SubscriptionStatus.SUBSCRIPTION_STATUS_FAILED)
                .forEach(status -> words.put(Column.bare(status.name().replace("SUBSCRIPTION_STATUS_", "")), status));
        Stream.of("trial", "intrial", "trialling")
                .forEach(word -> words.put(word, SubscriptionStatus.SUBSCRIPTION_STATUS_TRIALING));
        words.put("cancelled", SubscriptionStatus.SUBSCRIPTION_STATUS_CANCELED);
        words.put("ended", SubscriptionStatus.SUBSCRIPTION_STATUS_COMPLETED);
        return Map.copyOf(words);
    }
}
