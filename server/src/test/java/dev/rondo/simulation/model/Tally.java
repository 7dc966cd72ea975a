package dev.rondo.simulation.model;

import java.util.EnumMap;
import java.util.Map;

/** What the model has billed since it was last asked. */
public final class Tally {
    public enum Kind {
        /** A cycle's fee and seats before coupons, and the setup fee. */
        LIST_PRICE,
        /** What coupons take off a cycle's fee and seats. */
        DISCOUNT,
        PRORATION,
        /** Before coupons. */
        USAGE,
        USAGE_DISCOUNT,
        REST_OF_COMMITMENT
    }

    private final Map<Kind, Bounds> amounts = new EnumMap<>(Kind.class);
    private final Map<Kind, Integer> lines = new EnumMap<>(Kind.class);

    /** All that it has billed in advance since {@link #bookmark}, net, and in how many lines. */
    private Bounds inAdvance = Bounds.ZERO;

    private int linesInAdvance;
    private double debits;

    public Bounds amount(Kind kind) {
        return amounts.getOrDefault(kind, Bounds.ZERO);
    }

    /** How many amounts went into it, each of which the rules may round. */
    public int lines(Kind kind) {
        return lines.getOrDefault(kind, 0);
    }

    public void clear() {
        amounts.clear();
        lines.clear();
    }

    void add(Kind kind, double amount) {
        add(kind, Bounds.of(amount));
    }

    void add(Kind kind, Bounds amount) {
        if (amount.low() != 0 || amount.high() != 0) {
            amounts.merge(kind, amount, Bounds::plus);
            lines.merge(kind, 1, Integer::sum);
            if (kind == Kind.LIST_PRICE || kind == Kind.DISCOUNT || kind == Kind.PRORATION) {
                inAdvance = inAdvance.plus(amount.times(kind == Kind.DISCOUNT ? -1 : 1));
                linesInAdvance++;
                debits += kind == Kind.DISCOUNT ? 0 : Math.max(0, amount.high());
            }
        }
    }

    void bookmark() {
        inAdvance = Bounds.ZERO;
        linesInAdvance = 0;
        debits = 0;
    }

    /** Credits all that was billed in advance since the bookmark, unless some has been given back by hand. */
    void takeBack(boolean inDoubt) {
        lines.merge(Kind.PRORATION, linesInAdvance, Integer::sum);
        add(Kind.PRORATION, (inDoubt ? Bounds.between(0, debits) : inAdvance).times(-1));
    }
}
