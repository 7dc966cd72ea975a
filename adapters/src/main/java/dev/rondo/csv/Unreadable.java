package dev.rondo.csv;

/** A cell or a file that can't be read for certain. The message says what would settle it. */
final class Unreadable extends RuntimeException {
    private static final long serialVersionUID = 1;

    Unreadable(String message) {
        super(message, null, false, false);
    }

    /** Quotes the cell, unless it has digits enough to be a card's number in the wrong column. */
    static Unreadable cell(String text, String fault) {
        boolean quotable = text.length() <= 40 && !text.matches(".*(\\d[ -]?){13}.*");
        return new Unreadable(quotable ? '"' + text + "\" " + fault : fault);
    }

    @Override
    public String getMessage() {
        return String.valueOf(super.getMessage());
    }
}
