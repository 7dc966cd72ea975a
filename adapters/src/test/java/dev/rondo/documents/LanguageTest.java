package dev.rondo.documents;

import static dev.rondo.documents.Sample.STANDARD;
import static dev.rondo.v1.InvoiceLine.Type.TYPE_ONE_OFF;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.documents.content.Content;
import dev.rondo.documents.content.Item;
import dev.rondo.documents.content.Language;
import dev.rondo.v1.Party;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LanguageTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''    | ''  | Invoice  | Feb 1, 2027  | €1,234.50
            ''    | BE  | Invoice  | Feb 1, 2027  | €1,234.50
            ''    | GB  | Invoice  | 1 Feb 2027   | €1,234.50
            en    | DE  | Invoice  | Feb 1, 2027  | €1,234.50
            ''    | DE  | Rechnung | 01.02.2027   | 1.234,50 €
            it    | DE  | Rechnung | 01.02.2027   | 1.234,50 €
            fr    | BE  | Facture  | 1 févr. 2027 | 1 234,50 €
            es_ES | US  | Factura  | 1 feb 2027   | 1.234,50 €
            """)
    void followsTheLocaleOrElseTheCountry(String locale, String country, String title, String date, String money) {
        var buyer = Party.newBuilder().setLocale(locale);
        buyer.getAddressBuilder().setCountry(country);
        Language language = Language.of(buyer.build());
        assertThat(language.say("invoice")).isEqualTo(title);
        assertThat(language.date(LocalDate.of(2027, 2, 1))).isEqualTo(date);
        assertThat(language.money(BigDecimal.valueOf(123_450), "eur").replaceAll("\\h", " "))
                .isEqualTo(money);
    }

    @ParameterizedTest
    @CsvSource({"de", "fr", "es"})
    void translatesRondosWordingAndNotTheMerchants(String locale) {
        var sample = new Sample().everyLine(false, STANDARD);
        sample.line(TYPE_ONE_OFF, "Setup fee", "1", 100);
        sample.buyer.setLocale(locale);
        assertThat(Content.of(sample.build()).items())
                .filteredOn(item -> item.name().equals(item.line().getDescription()))
                .extracting(Item::name)
                .containsExactly("Studio plan", "Editors", "API calls", "Storage", "Courier", "Workshop", "Setup fee");
    }

    @ParameterizedTest
    @CsvSource({"de", "fr", "es"})
    void hasEveryPhraseWithTheSameBlanksAsInEnglish(String language) throws IOException {
        assertThat(blanks(language)).isEqualTo(blanks("en"));
    }

    @Test
    void translatesTheNamesThatRondoGivesATax() {
        var sample = new Sample();
        sample.buyer.setLocale("fr");
        Content content = Content.of(sample.build());
        assertThat(Stream.of(
                                STANDARD,
                                Sample.rate("Exempt", "0", "E"),
                                Sample.rate("Reverse charge", "0", "AE"),
                                Sample.rate("GST", "9.975", "S"))
                        .map(content::taxName))
                .containsExactly("TVA 19\u00A0%", "Exonération", "Autoliquidation", "GST 9,975\u00A0%");
    }

    private static Map<String, String> blanks(String language) throws IOException {
        var words = new Properties();
        try (InputStream in = Language.class.getResourceAsStream(language + ".properties")) {
            words.load(in);
        }
        return words.stringPropertyNames().stream()
                .collect(Collectors.toMap(
                        key -> key, key -> words.getProperty(key).replaceAll("[^%]", "")));
    }
}
