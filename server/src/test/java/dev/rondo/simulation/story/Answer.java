package dev.rondo.simulation.story;

/** What the gateway does with an attempt. */
public enum Answer {
    PAYS,
    DECLINES,
    DECLINES_FOR_GOOD,
    ASKS_FOR_AUTHENTICATION,
    /** Nothing moves, through the merchant's own set-up. */
    FAILS,
    /** However often it is asked during this move. Time goes on without the outcome. */
    DOES_NOT_KNOW,
    /** The move ends here, so the next command meets the attempt under way. */
    IS_SLOW
}
