package dev.rondo.documents.content;

import java.util.List;
import java.util.stream.Stream;

/**
 * A sentence that the seller's law wants on every document.
 *
 * @param subject a code of UNTDID 4451
 */
public record Mention(String subject, String text) {
    /** France's are about late and early payment, and state what holds there by default. */
    public static List<Mention> of(Content content) {
        return Parties.country(content.seller()).equals("FR")
                ? Stream.of("PMD", "PMT", "AAB")
                        .map(subject -> new Mention(subject, content.language().say("france." + subject)))
                        .toList()
                : List.of();
    }
}
