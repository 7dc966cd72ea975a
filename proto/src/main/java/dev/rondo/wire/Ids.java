package dev.rondo.wire;

import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;

/** The spellings of an id: a UUID, or a prefix and the same 128 bits in Crockford's base 32. */
public final class Ids {
    private static final String DIGITS = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";
    private static final int LENGTH = 26;
    private static final Pattern CANONICAL =
            Pattern.compile("\\p{XDigit}{8}-\\p{XDigit}{4}-\\p{XDigit}{4}-\\p{XDigit}{4}-\\p{XDigit}{12}");

    private Ids() {}

    /** Reads either spelling in any letter case. Empty if the text is no id. */
    public static Optional<UUID> parse(String text) {
        if (CANONICAL.matcher(text).matches()) {
            return Optional.of(UUID.fromString(text));
        }
        int start = text.indexOf('_') + 1;
        if (start < 2 || text.length() - start != LENGTH) {
            return Optional.empty();
        }
        long high = 0;
        long low = 0;
        for (int i = start; i < text.length(); i++) {
            int digit = DIGITS.indexOf(Character.toUpperCase(text.charAt(i)));
            // 26 digits hold 130 bits, so the first may use only three of its five.
            if (digit < 0 || (i == start && digit > 7)) {
                return Optional.empty();
            }
            high = (high << 5) | (low >>> 59);
            low = (low << 5) | digit;
        }
        return Optional.of(new UUID(high, low));
    }

    /** Writes {@code sub_01J…}. */
    public static String prefixed(String prefix, UUID id) {
        char[] digits = new char[LENGTH];
        long high = id.getMostSignificantBits();
        long low = id.getLeastSignificantBits();
        for (int i = LENGTH - 1; i >= 0; i--) {
            digits[i] = DIGITS.charAt((int) (low & 31));
            low = (low >>> 5) | (high << 59);
            high >>>= 5;
        }
        return prefix + '_' + new String(digits);
    }

    /** A subscription's {@code code}, which is its prefixed id in capitals. */
    public static String subscriptionCode(UUID id) {
        return prefixed("sub", id).toUpperCase(Locale.ROOT);
    }
}
