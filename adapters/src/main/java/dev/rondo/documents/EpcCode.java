package dev.rondo.documents;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rondo.documents.content.Parties;
import dev.rondo.v1.Party;
import java.math.BigDecimal;
import java.util.Optional;

/** A SEPA transfer as banking apps read it from a QR code, by the European Payments Council's guideline EPC069-12. */
final class EpcCode {
    private static final long MOST_CENTS = 999_999_999_99L;
    private static final int MOST_BYTES = 331;

    private EpcCode() {}

    /** Empty for what the guideline can't express, such as any currency but the euro. */
    static Optional<byte[]> of(Party payee, long amount, String currency, String reference) {
        String name = field(payee.getName(), 70);
        if (!currency.equals("EUR") || amount > MOST_CENTS || name.isEmpty()) {
            return Optional.empty();
        }
        // Version 002 lets the BIC be empty, 1 is UTF-8, and the empty lines are a purpose and a structured reference.
        byte[] payload = String.join(
                        "\n",
                        "BCD",
                        "002",
                        "1",
                        "SCT",
                        field(payee.getBic(), 11),
                        name,
                        Parties.iban(payee),
                        "EUR" + BigDecimal.valueOf(amount, 2).toPlainString(),
                        "",
                        "",
                        field(reference, 140))
                .getBytes(UTF_8);
        return payload.length <= MOST_BYTES ? Optional.of(payload) : Optional.empty();
    }

    /** A line break would shift every later field, and so could name another account. */
    private static String field(String text, int most) {
        int[] characters = text.replaceAll("\\R|\\p{Cc}", " ")
                .strip()
                .codePoints()
                .limit(most)
                .toArray();
        return new String(characters, 0, characters.length);
    }
}
