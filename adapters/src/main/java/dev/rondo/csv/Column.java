package dev.rondo.csv;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The columns of an import file. Seats have one column for each component, such as {@code quantities.seats}. */
enum Column {
    EMAIL,
    PLAN_CODE,
    BILLING_ID,
    NEXT_BILLING_DATE,
    EXTERNAL_ID,
    FIRST_NAME,
    LAST_NAME,
    GATEWAY_CUSTOMER_ID,
    AMOUNT,
    CURRENCY,
    ANCHOR_DAY,
    STATUS,
    REMAINING_CYCLES,
    QUANTITIES;

    static final List<Column> REQUIRED = List.of(EMAIL, PLAN_CODE, BILLING_ID, NEXT_BILLING_DATE);

    private static final Pattern SEATS = Pattern.compile("(?i)quantities[.\\[ _]([\\w.-]{1,64})]?");
    private static final Pattern DECORATION = Pattern.compile("[^\\p{L}\\p{N}]");

    static Optional<Column> named(String heading) {
        String bare = bare(heading);
        return SEATS.matcher(heading).matches()
                ? Optional.of(QUANTITIES)
                : Stream.of(values())
                        .filter(column ->
                                column != QUANTITIES && bare(column.name()).equals(bare))
                        .findFirst();
    }

    /** The component of a heading of {@link #QUANTITIES}. */
    static String component(String heading) {
        return SEATS.matcher(heading).replaceFirst("$1");
    }

    /** Without letter case, spaces and punctuation. */
    static String bare(String words) {
        return DECORATION.matcher(words).replaceAll("").toLowerCase(Locale.ROOT);
    }

    String heading() {
        return name().toLowerCase(Locale.ROOT);
    }
}
