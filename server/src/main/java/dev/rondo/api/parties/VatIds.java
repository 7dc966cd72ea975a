package dev.rondo.api.parties;

import static dev.rondo.api.parties.CheckDigits.digit;
import static dev.rondo.api.parties.CheckDigits.luhn;
import static dev.rondo.api.parties.CheckDigits.weighted;
import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The VAT ids of the EU's member states and of the UK. Where a state also uses a person's own number as one, that has
 * only its form checked.
 */
public final class VatIds {
    /** What follows a country's prefix. */
    private record Rule(String pattern, String example, Predicate<String> checkDigits) {}

    private static final Rule BRITISH = new Rule(
            "\\d{9}|\\d{12}|GD[0-4]\\d\\d|HA[5-9]\\d\\d",
            "980780684",
            n -> n.length() == 5 || Set.of(0, 42, 55).contains(weighted(n, 8, 7, 6, 5, 4, 3, 2, 10, 1) % 97));

    private static final Map<String, Rule> RULES = Map.ofEntries(
            rule("AT", "U\\d{8}", "U13585627", n -> (luhn(n.substring(1, 8)) + digit(n, 8)) % 10 == 6),
            rule("BE", "[01]\\d{9}", "0428759497", CheckDigits::belgian),
            rule("BG", "\\d{9,10}", "175074752", n -> n.length() == 10 || twoPasses(n, 10)),
            rule("CY", "\\d{8}[A-Z]", "10259033P", VatIds::cypriot),
            rule(
                    "CZ",
                    "\\d{8,10}",
                    "25123891",
                    n -> n.length() > 8 || (11 - weighted(n, 8, 7, 6, 5, 4, 3, 2) % 11) % 10 == digit(n, 7)),
            rule("DE", "[1-9]\\d{8}", "136695976", CheckDigits::mod11And10),
            rule("DK", "[1-9]\\d{7}", "13585628", n -> weighted(n, 2, 7, 6, 5, 4, 3, 2, 1) % 11 == 0),
            rule("EE", "\\d{9}", "100594102", n -> weighted(n, 3, 7, 1, 3, 7, 1, 3, 7, 1) % 10 == 0),
            rule("EL", "\\d{9}", "094259216", n -> weighted(n, 256, 128, 64, 32, 16, 8, 4, 2) % 11 % 10 == digit(n, 8)),
            rule("ES", "[0-9A-Z]\\d{7}[0-9A-Z]", "B64717838", VatIds::spanish),
            rule("FI", "\\d{8}", "20774740", n -> weighted(n, 7, 9, 10, 5, 8, 4, 2, 1) % 11 == 0),
            rule(
                    "FR",
                    "[0-9A-HJ-NP-Z]{2}\\d{9}",
                    "23334175221",
                    n -> !n.matches("\\d+")
                            || CheckDigits.mod97(n.substring(2) + "12") == Integer.parseInt(n, 0, 2, 10)),
            rule("HR", "\\d{11}", "33392005961", CheckDigits::mod11And10),
            rule("HU", "\\d{8}", "12892312", n -> weighted(n, 9, 7, 3, 1, 9, 7, 3, 1) % 10 == 0),
            rule("IE", "\\d{7}[A-W]{1,2}|\\d[A-Z+*]\\d{5}[A-W]", "6433435F", VatIds::irish),
            rule("IT", "\\d{11}", "00743110157", n -> luhn(n) == 0),
            rule("LT", "(\\d{7}|\\d{10})1\\d", "119511515", n -> twoPasses(n, 9)),
            rule("LU", "\\d{8}", "15027442", n -> Integer.parseInt(n, 0, 6, 10) % 89 == Integer.parseInt(n, 6, 8, 10)),
            rule(
                    "LV",
                    "\\d{11}",
                    "40003521600",
                    n -> digit(n, 0) <= 3 || weighted(n, 9, 1, 4, 8, 3, 10, 2, 5, 7, 6, 1) % 11 == 3),
            rule("MT", "[1-9]\\d{7}", "11679112", n -> weighted(n, 3, 4, 6, 7, 8, 9, 10, 1) % 37 == 0),
            rule(
                    "NL",
                    "\\d{9}B\\d\\d",
                    "004495445B01",
                    n -> weighted(n, 9, 8, 7, 6, 5, 4, 3, 2, -1) % 11 == 0 || CheckDigits.mod97("NL" + n) == 1),
            rule("PL", "\\d{10}", "8567346215", n -> weighted(n, 6, 5, 7, 2, 3, 4, 5, 6, 7) % 11 == digit(n, 9)),
            rule(
                    "PT",
                    "[1-9]\\d{8}",
                    "501964843",
                    n -> Math.floorMod(-weighted(n, 9, 8, 7, 6, 5, 4, 3, 2), 11) % 10 == digit(n, 8)),
            rule(
                    "RO",
                    "[1-9]\\d{1,9}|\\d{13}",
                    "18547290",
                    n -> n.length() == 13 || romanian("0".repeat(10 - n.length()) + n)),
            rule("SE", "\\d{10}01", "123456789701", n -> luhn(n.substring(0, 10)) == 0),
            rule(
                    "SI",
                    "[1-9]\\d{7}",
                    "50223054",
                    n -> (11 - weighted(n, 8, 7, 6, 5, 4, 3, 2) % 11) % 10 == digit(n, 7)),
            rule("SK", "\\d{10}", "2022749619", n -> Long.parseLong(n) % 11 == 0),
            Map.entry("GB", BRITISH),
            Map.entry("XI", BRITISH));

    private VatIds() {}

    /** Whether it is the sound id of a member state or of Northern Ireland, which are those that VIES knows. */
    public static boolean inVies(@Nullable String id) {
        return id != null && !id.startsWith("GB") && isSound(id);
    }

    /**
     * A VAT id with its prefix and without punctuation, or any other tax id as it came.
     *
     * @param country of the owner's address, which stands in for a missing prefix
     */
    static String normalized(String text, @Nullable String country) {
        String compact = Formats.compact(text).replaceFirst("^GR", "EL");
        String home = "GR".equals(country) ? "EL" : country;
        if (isSound(compact)) {
            return compact;
        }
        // An id from elsewhere may begin with a state's letters by chance, as a Mexican one does with its owner's name.
        boolean prefixed = compact.matches("[A-Z]{2}.{0,2}\\d.*") && RULES.containsKey(compact.substring(0, 2));
        if (home == null ? !prefixed : !RULES.containsKey(home)) {
            return text;
        }
        String id = prefixed ? compact : home + compact;
        if (isSound(id)) {
            return id;
        }
        String prefix = id.substring(0, 2);
        Rule rule = requireNonNull(RULES.get(prefix));
        throw id.substring(2).matches(rule.pattern())
                ? CheckDigits.mismatch()
                : new Malformed("must be a VAT id in the form of " + prefix + rule.example());
    }

    private static boolean isSound(String id) {
        Rule rule = id.length() > 2 ? RULES.get(id.substring(0, 2)) : null;
        return rule != null
                && id.substring(2).matches(rule.pattern())
                && rule.checkDigits().test(id.substring(2));
    }

    private static Map.Entry<String, Rule> rule(
            String prefix, String pattern, String example, Predicate<String> checkDigits) {
        return Map.entry(prefix, new Rule(pattern, example, checkDigits));
    }

    /** The weights count from 1, or from 3 if that leaves a remainder of 10, and begin again after {@code highest}. */
    private static boolean twoPasses(String n, int highest) {
        int last = n.length() - 1;
        IntUnaryOperator rest = shift -> IntStream.range(0, last)
                        .map(i -> (1 + (i + shift) % highest) * digit(n, i))
                        .sum()
                % 11;
        return (rest.applyAsInt(0) < 10 ? rest.applyAsInt(0) : rest.applyAsInt(2) % 10) == digit(n, last);
    }

    private static boolean cypriot(String n) {
        int[] inOddPlaces = {1, 0, 5, 7, 9, 13, 15, 17, 19, 21};
        int sum = IntStream.range(0, 8)
                .map(i -> i % 2 == 0 ? inOddPlaces[digit(n, i)] : digit(n, i))
                .sum();
        return n.charAt(8) == 'A' + sum % 26;
    }

    private static boolean spanish(String n) {
        char kind = n.charAt(0);
        String digits = n.substring(1, 8);
        if ("ABCDEFGHJNPQRSUVW".indexOf(kind) >= 0) {
            int check = (10 - luhn(digits + "0")) % 10;
            return digit(n, 8) == check || n.charAt(8) == "JABCDEFGHI".charAt(check);
        }
        int first = Character.isDigit(kind) ? digit(n, 0) : Math.max(0, "XYZ".indexOf(kind));
        return n.charAt(8) == "TRWAGMYFPDXBNJZSQVHLCKE".charAt(Integer.parseInt(first + digits) % 23);
    }

    private static boolean irish(String n) {
        String letters = "WABCDEFGHIJKLMNOPQRSTUV";
        String digits = Character.isDigit(n.charAt(1)) ? n : "0" + n.substring(2, 7) + n.charAt(0);
        int ninth = n.length() == 9 ? letters.indexOf(n.charAt(8)) : 0;
        return n.charAt(7) == letters.charAt((weighted(digits, 8, 7, 6, 5, 4, 3, 2) + 9 * ninth) % 23);
    }

    private static boolean romanian(String n) {
        return 10 * weighted(n, 7, 5, 3, 2, 1, 7, 5, 3, 2) % 11 % 10 == digit(n, 9);
    }
}
