package dev.rondo.csv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rondo.csv.ImportOptions.DateOrder;
import dev.rondo.csv.ImportOptions.DecimalMark;
import java.math.BigDecimal;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SpellingsTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "2027-03-25",
                "2027/3/25",
                "20270325",
                "25/03/2027",
                "3/25/27",
                "25.03.2027",
                "25. 3. 2027",
                "25-03-2027",
                "25-Mar-27",
                "25MAR2027",
                "March 25th, 2027",
                "Thursday, 25 March 2027",
                "25. März 2027",
                "25 de marzo de 2027",
                "2027年3月25日",
                "46471",
                "2027-03-25 00:00:00.000",
                "3/25/2027 12:00:00 AM"
            })
    void oneDay(String cell) {
        assertThat(DateCells.read(cell, null)).isEqualTo("2027-03-25");
    }

    @ParameterizedTest
    @CsvSource({
        "3/25/2027 1:30 PM, 2027-03-25T13:30",
        "2027-03-25T01:00:00+02:00, 2027-03-24T23:00:00Z",
        "2027-03-25 00:00:00 UTC, 2027-03-25T00:00:00Z",
        "1805932800, 2027-03-25T00:00:00Z",
        "04/04/2027, 2027-04-04"
    })
    void timesAndZonesAreKept(String cell, String read) {
        assertThat(DateCells.read(cell, null)).isEqualTo(read);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2027-02-30",
                "31/04/2027",
                "13/13/2027",
                "27-03-28",
                "March 2027",
                "Mar-27",
                "soon",
                "2027-03-25 25:00"
            })
    void noDate(String cell) {
        assertThatThrownBy(() -> DateCells.read(cell, null)).hasMessageContaining("is not a date");
    }

    @Test
    void anAmbiguousDateNeedsItsOrder() {
        assertThatThrownBy(() -> DateCells.read("03/04/2027", null)).hasMessageContaining("--date-order");
        assertThat(DateCells.read("03/04/2027", DateOrder.DMY)).isEqualTo("2027-04-03");
        assertThat(DateCells.read("03/04/2027", DateOrder.MDY)).isEqualTo("2027-03-04");
        assertThatThrownBy(() -> DateCells.read("25/04/2027", DateOrder.MDY))
                .hasMessageContaining("with --date-order mdy");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "1,299.50|1299.5|\"\"",
                "1.299,50 €|1299.5|€",
                "1\u202f299,5|1299.5|\"\"",
                "CHF 1'299.50|1299.5|CHF",
                "US$29|29|US$",
                "0,125|0.125|\"\"",
                ".5|0.5|\"\"",
                "1.299E+03|1299|\"\"",
                "1.234.567|1234567|\"\"",
                "₹1,23,456|123456|₹",
                "29,- kr.|29|kr.",
                "19.989999999999998|19.99|\"\""
            })
    void amounts(String cell, BigDecimal value, String currency) {
        assertThat(AmountCells.read(cell, null).value()).isEqualByComparingTo(value);
        assertThat(AmountCells.read(cell, null).currency()).isEqualTo(currency);
    }

    @ParameterizedTest
    @ValueSource(strings = {"-5", "(5.00)", "1,2,3", "12 5", "NaN", "n/a", "10%", "free", "."})
    void noAmount(String cell) {
        assertThatThrownBy(() -> AmountCells.read(cell, null)).hasMessageContaining("is not a number");
    }

    @Test
    void anAmbiguousAmountNeedsItsMark() {
        assertThatThrownBy(() -> AmountCells.read("1.234", null)).hasMessageContaining("--decimal-mark");
        assertThat(AmountCells.read("1.234", DecimalMark.POINT).value()).isEqualByComparingTo("1.234");
        assertThat(AmountCells.read("1.234", DecimalMark.COMMA).value()).isEqualByComparingTo("1234");
        assertThatThrownBy(() -> AmountCells.read("29,99", DecimalMark.POINT)).hasMessageContaining("is not a number");
    }

    @Test
    void exportedTextNeverBeginsAFormula() {
        Stream.of("=1+1", "+1", "-1", "@SUM(A1)", "  =1", "＝1")
                .forEach(text -> assertThat(Exporter.cell(text)).isEqualTo("'" + text));
        assertThat(Exporter.cell("\t=1")).isEqualTo("'\t'=1");
        assertThat(Exporter.cell("a;=1")).isEqualTo("a;'=1");
        assertThat(Exporter.cell("Anne-Marie")).isEqualTo("Anne-Marie");
        assertThat(Exporter.cell(new BigDecimal("-30.00"))).isEqualTo("-30.00");
    }
}
