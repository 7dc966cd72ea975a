package dev.rondo.simulation.story;

import java.util.List;

/** The whole life of one customer with one subscription. Its text is a numbered list. */
public record Story(Opening opening, List<Move> moves) {
    /** In lines, of which the opening is the first. */
    public int length() {
        return 1 + moves.size();
    }

    @Override
    public String toString() {
        var text = new StringBuilder("1. " + opening);
        for (int i = 0; i < moves.size(); i++) {
            text.append('\n').append(i + 2).append(". ").append(moves.get(i));
        }
        return text.toString();
    }
}
