package dev.rondo.csv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rondo.v1.ImportRow;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SavedFilesTest {
    private static final String CLEAN = """
            email,first_name,plan_code,billing_id,next_billing_date,amount
            zoe@example.com,Zoë,team,card_visa,2027-03-04,1299.00
            jose@example.com,José,team,card_amex,2027-03-25,39.50
            """;
    private static final String GERMAN = """
            E-Mail;First Name;PLAN CODE;billingId; Next billing date ;Amount;
            zoe@example.com; Zoë ;team;="card_visa";04.03.2027;1.299;
            ;;;;;;

            jose@example.com;"José";team;card_amex;25.03.2027;39,50
            """;
    private static final List<ImportRow> RIGHT = List.of(
            row("zoe", "Zoë", "card_visa", "2027-03-04", "1299"),
            row("jose", "José", "card_amex", "2027-03-25", "39.5"));

    private final List<ImportRow> rows = new ArrayList<>();

    private static ImportRow row(String mailbox, String name, String card, String date, String amount) {
        return ImportRow.newBuilder()
                .setEmail(mailbox + "@example.com")
                .setFirstName(name)
                .setPlanCode("team")
                .setBillingId(card)
                .setNextBillingDate(date)
                .setAmount(amount)
                .build();
    }

    /** Returns the problems. */
    private List<String> read(String text, String encoding, ImportOptions options) {
        byte[] file = text.getBytes(Charset.forName(encoding));
        Sheet sheet = Sheet.of(file, Encodings.of(file, options.encoding(), note -> {}));
        var reader = new RowReader(sheet, options, note -> {});
        var problems = new ArrayList<>(reader.headerProblems());
        if (problems.isEmpty()) {
            sheet.forEachRow(row -> rows.add(reader.read(row, problems::add)));
        }
        return problems.stream().map(Object::toString).toList();
    }

    private List<String> read(String text) {
        return read(text, "UTF-8", ImportOptions.DEFAULT);
    }

    static Stream<String> layouts() {
        return Stream.of(
                CLEAN,
                "\uFEFF" + CLEAN,
                CLEAN.replace("\n", "\r\n"),
                CLEAN.replace('\n', '\r'),
                CLEAN.replace(',', '\t'),
                CLEAN.replace(",", ", "),
                CLEAN + "Total,,,,,1338.50\n",
                CLEAN.replace("amount", "amount,Notes").replace(".50", ".50,by phone"),
                CLEAN.replace("0\n", "0,\n"),
                "Subscribers, March\n\n" + CLEAN,
                "sep=~\n" + CLEAN.replace(',', '~'),
                CLEAN.replace("ë", "e\u0308"),
                GERMAN);
    }

    @ParameterizedTest
    @MethodSource("layouts")
    void everyLayoutGivesTheSameRows(String text) {
        assertThat(read(text)).isEmpty();
        assertThat(rows).isEqualTo(RIGHT);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-16", "x-UTF-16LE-BOM", "UTF-16LE", "UTF-16BE", "X-UTF-32LE-BOM", "windows-1252"})
    void everyEncodingGivesTheSameRows(String encoding) {
        assertThat(read(GERMAN, encoding, ImportOptions.DEFAULT)).isEmpty();
        assertThat(rows).isEqualTo(RIGHT);
    }

    @ParameterizedTest
    @CsvSource({
        "windows-1251, Иван",
        "windows-1253, Ελένη",
        "x-MacRoman, Renée",
        "IBM850, Renée",
        "windows-1250, Michał"
    })
    void anotherCodePageMustBeNamed(String encoding, String name) {
        String text = CLEAN.replace("Zoë", name).replace("José", "Jo");
        assertThatThrownBy(() -> read(text, encoding, ImportOptions.DEFAULT)).hasMessageContaining("--encoding");
        assertThat(read(text, encoding, new ImportOptions(false, null, null, Charset.forName(encoding), List.of())))
                .isEmpty();
        assertThat(rows.get(0).getFirstName()).isEqualTo(name);
    }

    @Test
    void aHarmlessUnknownColumnIsNamedInANote() {
        List<String> notes = new ArrayList<>();
        Sheet sheet =
                Sheet.of(CLEAN.replace("amount", "Notes").getBytes(StandardCharsets.UTF_8), StandardCharsets.UTF_8);
        assertThat(new RowReader(sheet, ImportOptions.DEFAULT, notes::add).headerProblems())
                .isEmpty();
        assertThat(notes).containsExactly("Left out, because Rondo has no such column: Notes.");
    }

    @ParameterizedTest
    @ValueSource(strings = {"Price", "ammount", "amuont", "staus", "Seats", "cancel_at_period_end"})
    void aColumnThatMayBearOnBillingIsRefusedUntilItIsIgnored(String heading) {
        String text = CLEAN.replace("amount", heading);
        assertThat(read(text))
                .singleElement()
                .asString()
                .startsWith("Row 1, " + heading)
                .contains("--ignore-column");
        assertThat(read(text, "UTF-8", new ImportOptions(false, null, null, null, List.of(heading))))
                .isEmpty();
        assertThat(rows).hasSize(2).noneMatch(ImportRow::hasAmount);
    }

    @Test
    void rowsAreNumberedAsInTheFile() {
        assertThat(read("Title\n\n" + CLEAN.replace("39.50", "39,50")))
                .singleElement()
                .asString()
                .startsWith("Row 5, column 7: has a value but no heading");
    }

    @Test
    void anOpenQuoteNeverSwallowsRowsInSilence() {
        assertThat(read(CLEAN.replace("Zoë", "\"Zoë")))
                .singleElement()
                .asString()
                .startsWith("Row 2, first_name:")
                .contains("quotation mark");
    }

    @Test
    void aColumnThatIsLeftOutHidesNoSlippedCellAndNoSwallowedRow() {
        String withNotes = CLEAN.replace("amount", "amount,notes").replace("0\n", "0,\n");
        assertThat(read(withNotes.replace("39.50", "39,50")))
                .singleElement()
                .asString()
                .startsWith("Row 3: has more cells");
        assertThat(read(withNotes.replace("1299.00,", "1299.00,\"vip")))
                .singleElement()
                .asString()
                .startsWith("Row 2, notes: seems to hold other rows");
    }

    @Test
    void datesThatContradictEachOtherSettleNothing() {
        String text = CLEAN.replace("2027-03-04", "03/25/2027").replace("2027-03-25", "25/03/2027")
                + "c@example.com,C,team,card_visa,03/04/2027,1\n";
        assertThat(read(text))
                .singleElement()
                .asString()
                .startsWith("Row 4, next_billing_date:")
                .contains("--date-order");
    }
}
