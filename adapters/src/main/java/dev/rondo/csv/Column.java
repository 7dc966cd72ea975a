package dev.rondo.csv;

import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The columns of an import file. Seats have one column for each component, such as {@code quantities.seats}. */
enum Column {
    EMAIL("mail"),
    PLAN_CODE("plan"),
    BILLING_ID("token|card|paymentmethod"),
    NEXT_BILLING_DATE("next|renew|periodend"),
    EXTERNAL_ID("^(sub(scription)?)?id$|external"),
    FIRST_NAME("^(full)?name$|givenname"),
    LAST_NAME("surname|familyname"),
    GATEWAY_CUSTOMER_ID("stripe|gateway"),
    AMOUNT("amount|amt|price|fee$|cost|total|mrr|^rate$"),
    CURRENCY("currency"),
    ANCHOR_DAY("anchor|billingday"),
    STATUS("status|^state$|active|pause|trial"),
    REMAINING_CYCLES("cycles|remaining"),
    QUANTITIES("quantit|qty|seat");

    static final List<Column> REQUIRED = List.of(EMAIL, PLAN_CODE, BILLING_ID, NEXT_BILLING_DATE);

    private static final Pattern SEATS = Pattern.compile("(?i)quantities[.\\[ _]([\\w.-]{1,64})]?");
    private static final Pattern DECORATION = Pattern.compile("[^\\p{L}\\p{N}]");

    private static final Pattern BILLING_TERMS = Pattern.compile("cancel|coupon|discount|^end(s|sat|date)?$");

    /** A regular expression for the headings that other billing systems give this column. */
    private final String otherNames;

    Column(String otherNames) {
        this.otherNames = otherNames;
    }

    static Optional<Column> named(String heading) {
        String bare = bare(heading);
        return SEATS.matcher(heading).matches()
                ? Optional.of(QUANTITIES)
                : Stream.of(values())
                        .filter(column ->
                                column != QUANTITIES && bare(column.name()).equals(bare))
                        .findFirst();
    }

    /** The component's code in a heading such as {@code quantities.seats}. */
    static String component(String heading) {
        return SEATS.matcher(heading).replaceFirst("$1");
    }

    /** The words in lower case without spaces or punctuation, for comparing headings. */
    static String bare(String words) {
        return DECORATION.matcher(words).replaceAll("").toLowerCase(Locale.ROOT);
    }

    static boolean bearsOnBilling(String heading) {
        return BILLING_TERMS.matcher(bare(heading)).find();
    }

    String heading() {
        return this == QUANTITIES ? "quantities.<code>" : name().toLowerCase(Locale.ROOT);
    }

    /** Whether a heading is another word for this column, or its name with a slip of the finger. */
    boolean resembles(String heading) {
        String bare = bare(heading);
        return Pattern.compile(otherNames).matcher(bare).find()
                || !Collections.disjoint(lessOneLetter(bare), lessOneLetter(bare(name())));
    }

    /** The word's spellings with one letter left out. Two words that are one typing error apart share one of them. */
    private static List<String> lessOneLetter(String word) {
        return IntStream.rangeClosed(0, word.length())
                .mapToObj(i -> word.substring(0, i) + word.substring(Math.min(i + 1, word.length())))
                .toList();
    }
}
