package dev.rondo.voice;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.documents.content.Language;
import dev.rondo.v1.Storefront;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class VoiceTest {
    private static final Pattern VALUE = Pattern.compile("%(\\d\\$)?[sd]");

    @ParameterizedTest
    @ValueSource(strings = {"de", "fr", "es"})
    void everyLanguageHasEveryPhraseWithTheSameValues(String language) {
        assertThat(values(language)).isEqualTo(values("en"));
    }

    @ParameterizedTest
    @CsvSource({"#0f766e,#0f766e", "#000000,#000000", "#ffffff,#6b6b6b"})
    void onlyAColourThatIsTooLightIsDarkened(String given, String shown) {
        assertThat(Accent.of(Storefront.newBuilder().setColor(given).build())).isEqualTo(shown);
    }

    private static Map<Object, List<String>> values(String language) {
        Map<Object, List<String>> values = new HashMap<>();
        Language.load(Voice.class, language)
                .forEach((key, phrase) -> values.put(
                        key,
                        VALUE.matcher(phrase.toString())
                                .results()
                                .map(it -> it.group())
                                .sorted()
                                .toList()));
        return values;
    }
}
