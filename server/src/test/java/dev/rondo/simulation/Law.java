package dev.rondo.simulation;

import java.util.Objects;
import org.slf4j.helpers.MessageFormatter;

/** What the simulation holds the rules to: the nine laws of {@code docs/amounts.md}, the model, and sound books. */
enum Law {
    LESS_NEVER_COSTS_MORE("Law 1, less never costs more"),
    THERE_AND_BACK_IS_FREE("Law 2, there and back is free"),
    MONEY_GOES_BACK_ONCE("Law 3, money goes back once"),
    PAID_TIME_IS_KEPT("Law 4, paid time is kept"),
    UNPAID_TIME_IS_NOT_FREE("Law 5, unpaid time is not free"),
    A_DISCOUNT_KEEPS_ITS_TERMS("Law 6, a discount keeps its terms"),
    A_PRICE_KEEPS_ITS_PERIOD_AND_PLAN("Law 7, a price keeps its period and its plan"),
    A_COMMITMENT_IS_OWED("Law 8, a commitment is owed"),
    A_REQUEST_DOES_WHAT_IT_SAYS("Law 9, an accepted request does what it says"),
    THE_MODEL_AGREES("The model agrees"),
    THE_BOOKS_ARE_SOUND("The books are sound"),
    NOTHING_THROWS("The rules throw only refusals");

    /** A law that does not hold. It has no stack trace, since the story says more. */
    static final class Broken extends RuntimeException {
        private static final long serialVersionUID = 1;

        final Law law;

        Broken(Law law, String how, Throwable cause) {
            super(law.title + ": " + how, cause, false, false);
            this.law = law;
        }
    }

    private final String title;

    Law(String title) {
        this.title = title;
    }

    /** Fails with {@code how}, in which each {@code {}} stands for one of the values. */
    void require(boolean holds, String how, Object... values) {
        if (!holds) {
            throw new Broken(this, MessageFormatter.basicArrayFormat(how, values), null);
        }
    }

    void requireEqual(String what, Object found, Object expected) {
        require(Objects.equals(found, expected), "{} is {}, and should be {}", what, found, expected);
    }
}
