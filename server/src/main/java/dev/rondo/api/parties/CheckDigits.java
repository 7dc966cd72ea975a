package dev.rondo.api.parties;

import java.util.stream.IntStream;

/** The sums behind the check digits of VAT ids, IBANs and Peppol ids. */
final class CheckDigits {
    private CheckDigits() {}

    static Malformed mismatch() {
        return new Malformed("does not match its check digits; look for a typing error");
    }

    static int digit(String text, int index) {
        return text.charAt(index) - '0';
    }

    /** The sum of the first digits, each times its weight. */
    static int weighted(String digits, int... weights) {
        return IntStream.range(0, weights.length)
                .map(i -> weights[i] * digit(digits, i))
                .sum();
    }

    /** Zero for a sound number. */
    static int luhn(String digits) {
        int sum = 0;
        for (int i = 0; i < digits.length(); i++) {
            int value = digit(digits, digits.length() - 1 - i) * (1 + i % 2);
            sum += value / 10 + value % 10;
        }
        return sum % 10;
    }

    /** ISO 7064's MOD 97-10, in which A is 10 and Z is 35. One for a sound number. */
    static int mod97(String text) {
        return text.chars()
                .map(it -> Character.digit(it, 36))
                .reduce(0, (rest, value) -> (rest * (value < 10 ? 10 : 100) + value) % 97);
    }

    /** ISO 7064's MOD 11,10. */
    static boolean mod11And10(String digits) {
        return digits.chars().reduce(5, (carry, it) -> ((carry == 0 ? 10 : carry) * 2 % 11 + it - '0') % 10) == 1;
    }

    static boolean belgian(String digits) {
        return (Integer.parseInt(digits, 0, 8, 10) + Integer.parseInt(digits, 8, 10, 10)) % 97 == 0;
    }
}
