package dev.rondo.delivery.mail;

import dev.rondo.v1.Notice;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A message that is called for, and not written yet.
 *
 * @param customerId null if it goes to {@code address}, which no customer has
 * @param occasion with its kind, what makes it the only one
 */
public record Letter(
        @Nullable UUID customerId,
        String address,
        String occasion,
        Notice notice,
        @Nullable UUID invoiceId,
        @Nullable UUID creditNoteId) {
    public static Letter to(UUID customerId, String occasion, Notice.Builder notice) {
        return new Letter(customerId, "", occasion, notice.build(), null, null);
    }

    public static Letter toStranger(String address, String locale, String occasion, Notice.Builder notice) {
        notice.getBuyerBuilder().setLocale(locale);
        return new Letter(null, address, occasion, notice.build(), null, null);
    }

    Letter withInvoice(UUID id) {
        return new Letter(customerId, address, occasion, notice, id, null);
    }

    Letter withCreditNote(UUID id) {
        return new Letter(customerId, address, occasion, notice, null, id);
    }

    String key() {
        return Letters.word(notice.getKind()) + " " + occasion;
    }
}
