package dev.rondo.api.parties;

import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The forms of details other than VAT ids. Each method gives the text as it is stored, or throws {@link Malformed}. */
public final class Formats {
    private static final Set<String> COUNTRIES = Set.of(Locale.getISOCountries());
    private static final Set<String> LANGUAGES = Set.of(Locale.getISOLanguages());

    /** What XML 1.0 can't hold, or a document can't show, apart from the line feed. */
    private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{Cc}\\p{Cs}\\x{FFFE}\\x{FFFF}&&[^\\n]]");

    /** Of the countries in which a transfer in euros is usual. Another country's IBAN has only its check digits checked. */
    private static final Map<String, Integer> IBAN_LENGTHS = Stream.of("""
        AD24 AT20 BE16 BG22 CH21 CY28 CZ24 DE22 DK18 EE20 ES24 FI18 FR27 GB22 GI23 GR27 HR21 HU28 IE22
        IS26 IT27 LI21 LT20 LU20 LV21 MC27 MT31 NL18 NO15 PL28 PT25 RO24 SE24 SI19 SK24 SM27 VA22""".split("\\s"))
            .collect(Collectors.toUnmodifiableMap(it -> it.substring(0, 2), it -> Integer.valueOf(it.substring(2))));

    /** The electronic address schemes that Peppol BIS Billing 3 accepts. */
    private static final Set<String> PEPPOL_SCHEMES = Set.of("""
            0002 0007 0009 0060 0088 0096 0097 0106 0130 0135 0142 0151 0183 0184 0188 0190 0191 0192 0195 0196
            0198 0199 0200 0201 0204 0208 0209 0210 0211 0216 0218 0221 0225 0230 0235 0240 0242 0244 0245 0246
            0248 9910 9913 9914 9915 9918 9919 9920 9922 9923 9924 9925 9926 9927 9928 9929 9930 9931 9932 9933
            9934 9935 9936 9937 9938 9939 9940 9941 9942 9943 9944 9945 9946 9947 9948 9949 9950 9951 9952 9953
            9957 9959""".split("\\s"));

    private Formats() {}

    public static String line(String text) {
        if (text.lines().count() > 1) {
            throw new Malformed("must be one line");
        }
        return lines(text);
    }

    public static String lines(String text) {
        String joined = text.lines().collect(Collectors.joining("\n")).replace('\t', ' ');
        if (UNPRINTABLE.matcher(joined).find()) {
            throw new Malformed("must not contain control characters");
        }
        return joined;
    }

    public static String country(String text) {
        String code = text.toUpperCase(Locale.ROOT);
        if (!COUNTRIES.contains(code)) {
            throw new Malformed("must be a two-letter ISO 3166 code, such as "
                    + switch (code) {
                        case "UK" -> "GB for the United Kingdom";
                        case "EL" -> "GR for Greece";
                        default -> "DE or US";
                    });
        }
        return code;
    }

    public static String locale(String text) {
        Locale locale = Locale.forLanguageTag(text.replace('_', '-'));
        if (!text.matches("[A-Za-z]{2}([-_][A-Za-z]{4})?([-_]([A-Za-z]{2}|[0-9]{3}))?")
                || !LANGUAGES.contains(locale.getLanguage())) {
            throw new Malformed("must be a language with or without a country, such as de or en-GB");
        }
        return locale.toLanguageTag();
    }

    public static String iban(String text) {
        String iban = compact(text);
        if (!iban.matches("[A-Z]{2}[0-9]{2}[A-Z0-9]{11,30}")) {
            throw new Malformed("must be an IBAN, such as DE89 3704 0044 0532 0130 00");
        }
        String country = iban.substring(0, 2);
        int length = IBAN_LENGTHS.getOrDefault(country, iban.length());
        if (iban.length() != length) {
            throw new Malformed(
                    "has %d characters, and an IBAN of %s has %d".formatted(iban.length(), country, length));
        }
        if (CheckDigits.mod97(iban.substring(4) + iban.substring(0, 4)) != 1) {
            throw CheckDigits.mismatch();
        }
        return iban;
    }

    public static String bic(String text) {
        String bic = compact(text);
        if (!bic.matches("[A-Z0-9]{4}[A-Z]{2}[A-Z0-9]{2}([A-Z0-9]{3})?")) {
            throw new Malformed("must be a BIC of 8 or 11 characters, such as COBADEFFXXX");
        }
        return bic;
    }

    public static String peppolId(String text) {
        String id = text.replaceFirst("^iso6523-actorid-upis::", "");
        if (!id.matches("[0-9]{4}:[!-~]+")) {
            throw new Malformed("must be a scheme of four digits, a colon and an id, such as 9930:DE136695976");
        }
        String scheme = id.substring(0, 4);
        String value = id.substring(5);
        if (!PEPPOL_SCHEMES.contains(scheme)) {
            throw new Malformed("begins with " + scheme
                    + ", which is none of Peppol's schemes, such as 0088 for a GLN or 9930 for a German VAT id");
        }
        // Peppol's rules reject a document in which one of these is wrong.
        boolean sound = switch (scheme) {
            case "0007" -> value.matches("[0-9]{10}") && CheckDigits.luhn(value) == 0;
            case "0088" ->
                value.matches("[0-9]{13}")
                        && CheckDigits.weighted(value, 1, 3, 1, 3, 1, 3, 1, 3, 1, 3, 1, 3, 1) % 10 == 0;
            case "0151" ->
                value.matches("[0-9]{11}")
                        && CheckDigits.weighted(value, 10, 1, 3, 5, 7, 9, 11, 13, 15, 17, 19) % 89 == 10;
            case "0192" ->
                value.matches("[0-9]{9}") && CheckDigits.weighted(value, 3, 2, 7, 6, 5, 4, 3, 2, 1) % 11 == 0;
            case "0208" -> value.matches("[0-9]{10}") && CheckDigits.belgian(value);
            default -> true;
        };
        if (!sound) {
            throw new Malformed(
                    "is no number of scheme " + scheme + "; give its digits alone, and look for a typing error");
        }
        return id;
    }

    /** A last digit would run into the number, so that two documents could come to read the same. */
    public static String prefix(String text) {
        if (!text.matches("[A-Za-z0-9/_.#-]*[A-Za-z/_.#-]")) {
            throw new Malformed("must be letters, digits and - / _ . #, and not end in a digit, such as INV- or 2027/");
        }
        return text;
    }

    public static String color(String text) {
        if (!text.matches("#[0-9A-Fa-f]{6}")) {
            throw new Malformed("must be # and six hexadecimal digits, such as #0f766e");
        }
        return text.toLowerCase(Locale.ROOT);
    }

    /** In upper case, and without what people put between the digits. */
    static String compact(String text) {
        return text.replaceAll("[\\h.,/-]", "").toUpperCase(Locale.ROOT);
    }
}
