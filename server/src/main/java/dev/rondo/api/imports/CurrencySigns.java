package dev.rondo.api.imports;

import dev.rondo.wire.Currencies;
import java.text.Normalizer;
import java.util.Currency;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The ways in which people write a currency. One sign, such as $, may stand for several. */
final class CurrencySigns {
    private static final Set<String> COUNTRIES = Set.of(Locale.getISOCountries());
    private static final Map<String, Set<String>> BY_CODE = new ConcurrentHashMap<>();

    private CurrencySigns() {}

    static boolean denotes(String text, String code) {
        return text.equalsIgnoreCase(code)
                || BY_CODE.computeIfAbsent(code, CurrencySigns::of).contains(plain(text));
    }

    /** Its signs at home, and in English, where a foreign dollar is US$ or CA$. */
    private static Set<String> of(String code) {
        Currency currency = Currencies.inJdk(code).orElse(null);
        if (currency == null) {
            return Set.of();
        }
        Stream<Locale> atHome = Stream.of(Locale.getAvailableLocales())
                .filter(locale ->
                        COUNTRIES.contains(locale.getCountry()) && currency.equals(Currency.getInstance(locale)));
        return Stream.concat(atHome, Stream.of(Locale.US, Locale.UK))
                .map(locale -> plain(currency.getSymbol(locale)))
                .collect(Collectors.toUnmodifiableSet());
    }

    private static String plain(String sign) {
        return Normalizer.normalize(sign, Normalizer.Form.NFKC).replace(".", "").toLowerCase(Locale.ROOT);
    }
}
