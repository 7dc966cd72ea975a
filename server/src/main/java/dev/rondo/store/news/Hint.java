package dev.rondo.store.news;

/**
 * That something at the gateway may have changed. It says no more, so it does no harm if it repeats or comes late.
 *
 * @param reference the gateway's id for a charge or a card, or Rondo's for a page or an attempt
 */
public record Hint(Kind kind, String reference) {
    public enum Kind {
        CHARGE,
        CARD,
        ATTEMPT
    }
}
