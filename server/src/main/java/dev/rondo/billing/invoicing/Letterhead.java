package dev.rondo.billing.invoicing;

import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What a merchant puts on every document of one kind. Each document keeps the one that it was issued with.
 *
 * @param prefix goes before the document's number
 * @param logoId of a stored image, which is never changed or removed
 */
public record Letterhead(
        String prefix,
        @Nullable String footer,
        @Nullable UUID logoId,
        @Nullable String color) {
    public static final Letterhead PLAIN = new Letterhead("", null, null, null);
}
