package dev.rondo.documents.content;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.rondo.v1.Party;
import dev.rondo.wire.Currencies;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.text.NumberFormat;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.time.format.FormatStyle;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.stream.Collectors;

/** The words, dates and numbers of one buyer's documents. The words are in {@code en.properties} and its siblings. */
public final class Language {
    private static final int MOST_DECIMALS = 20;

    /** The countries in which each language can be assumed. Any other, such as Belgium, gets plain English. */
    private static final Map<String, Set<String>> COUNTRIES = Map.of(
            "en", Set.of("AU", "CA", "GB", "IE", "IN", "NZ", "SG", "US", "ZA"),
            "de", Set.of("AT", "CH", "DE", "LI"),
            "fr", Set.of("FR", "GF", "GP", "LU", "MC", "MQ", "NC", "PF", "RE", "YT"),
            "es", Set.of("AR BO CL CO CR CU DO EC ES GT HN MX NI PA PE PY SV UY VE".split(" ")));

    private static final Map<String, Properties> WORDS = COUNTRIES.keySet().stream()
            .collect(Collectors.toUnmodifiableMap(code -> code, code -> load(Language.class, code)));

    private final Locale locale;
    private final Properties words;

    private Language(String language, String region) {
        this.locale = Locale.forLanguageTag(region.isEmpty() ? language : language + "-" + region);
        this.words = requireNonNull(WORDS.get(language));
    }

    /** By the buyer's locale, or else the buyer's country, or else English. */
    public static Language of(Party buyer) {
        Locale wanted = Locale.forLanguageTag(buyer.getLocale().replace('_', '-'));
        String country = Parties.country(buyer);
        Set<String> spokenIn = COUNTRIES.get(wanted.getLanguage());
        if (spokenIn != null) {
            boolean local = wanted.getCountry().isEmpty() && spokenIn.contains(country);
            return new Language(wanted.getLanguage(), local ? country : wanted.getCountry());
        }
        return COUNTRIES.entrySet().stream()
                .filter(spoken -> spoken.getValue().contains(country))
                .map(spoken -> new Language(spoken.getKey(), country))
                .findFirst()
                .orElseGet(() -> new Language("en", ""));
    }

    public Locale locale() {
        return locale;
    }

    /** The phrase of this key, with the values in place of its {@code %s}. */
    public String say(String key, Object... values) {
        return String.format(locale, requireNonNull(words.getProperty(key), key), values);
    }

    public String date(LocalDate day) {
        return DateTimeFormatter.ofLocalizedDate(FormatStyle.MEDIUM)
                .withLocale(locale)
                .format(day);
    }

    public String number(BigDecimal value) {
        NumberFormat format = NumberFormat.getNumberInstance(locale);
        format.setMaximumFractionDigits(MOST_DECIMALS);
        return format.format(value);
    }

    public String percentage(BigDecimal value) {
        return say("percentage", number(value));
    }

    /** A unit price may be finer than a minor unit, and keeps its further decimals. */
    public String money(BigDecimal minor, String currency) {
        var format = (DecimalFormat) NumberFormat.getCurrencyInstance(locale);
        DecimalFormatSymbols symbols = format.getDecimalFormatSymbols();
        String sign =
                Currencies.inJdk(currency).map(it -> it.getSymbol(locale)).orElse(currency.toUpperCase(Locale.ROOT));
        boolean touchesDigits = format.getPositivePrefix().endsWith(symbols.getCurrencySymbol());
        symbols.setCurrencySymbol(touchesDigits && sign.matches("[A-Z]{3}") ? sign + '\u00A0' : sign);
        format.setDecimalFormatSymbols(symbols);
        format.setMinimumFractionDigits(Currencies.exponent(currency));
        format.setMaximumFractionDigits(MOST_DECIMALS);
        return format.format(minor.movePointLeft(Currencies.exponent(currency)));
    }

    /** The phrases of a language that lie beside a class. */
    public static Properties load(Class<?> neighbour, String language) {
        var words = new Properties();
        try (var reader =
                new InputStreamReader(requireNonNull(neighbour.getResourceAsStream(language + ".properties")), UTF_8)) {
            words.load(reader);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return words;
    }
}
