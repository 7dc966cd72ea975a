package dev.rondo.simulation;

import dev.rondo.billing.receivables.Outcome;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.simulation.story.Answer;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/** The engine and the gateway: takes steps as they fall due, and answers attempts as a story says. */
final class World {
    /** Hears of all that time and the gateway bring about. */
    interface Listener {
        /** {@code due} is when a step was due, and null for an answer. */
        void saved(Saved saved, Instant due);
    }

    /** Far more than any wait needs. */
    private static final int MAX_STEPS = 5000;

    final Store store;
    Instant now;
    int priceRises;

    /** What the gateway has moved, and the merchant's bank, by their own count. */
    long atGateway;

    long atBank;

    private final Listener listener;
    private final Set<UUID> unknown = new HashSet<>();
    private List<Answer> answers = List.of();
    private int answered;

    World(Store store, Instant now, Listener listener) {
        this.store = store;
        this.now = now;
        this.listener = listener;
    }

    /** One that goes its own way from here, unwatched. */
    World fork() {
        var fork = new World(new Store(store), now, (saved, due) -> {});
        fork.priceRises = priceRises;
        return fork;
    }

    void gatewayWillSay(List<Answer> inTurn) {
        answers = inTurn;
        answered = 0;
        unknown.clear();
    }

    /** Whether a step is due, in which case a command would have to wait. */
    boolean behind() {
        return nextDueBy(now) != null;
    }

    /** Gets there unless the gateway is slow on the way. */
    void runUntil(Instant target) {
        for (int step = 0; answerAttempts(); step++) {
            Law.NOTHING_THROWS.require(step < MAX_STEPS, "steps go on falling due without end");
            UUID subject = nextDueBy(target);
            if (subject == null) {
                now = target;
                return;
            }
            Instant due = store.agenda.get(subject);
            now = due.isAfter(now) ? due : now;
            listener.saved(
                    store.change(new Store.Load(Set.of(subject), null, false), now, it -> it.step(subject, now)), due);
        }
    }

    private UUID nextDueBy(Instant limit) {
        Map.Entry<UUID, Instant> first = null;
        for (var entry : store.agenda.entrySet()) {
            first = first == null || entry.getValue().isBefore(first.getValue()) ? entry : first;
        }
        return first == null || first.getValue().isAfter(limit) ? null : first.getKey();
    }

    /** Returns false if it leaves one unanswered that the next step must wait for. */
    private boolean answerAttempts() {
        for (Receivable invoice = nextToAnswer(); invoice != null; invoice = nextToAnswer()) {
            Payment attempt = invoice.underWay().orElseThrow();
            Answer answer = answers.isEmpty() ? Answer.PAYS : answers.get(Math.min(answered++, answers.size() - 1));
            if (answer == Answer.IS_SLOW) {
                return false;
            } else if (answer == Answer.DOES_NOT_KNOW) {
                unknown.add(attempt.id());
            } else if (answer == Answer.PAYS) {
                atGateway += attempt.kind() == Payment.Kind.CHARGE ? attempt.amount() : -attempt.amount();
            }
            for (int i = 0; i < (answer == Answer.DOES_NOT_KNOW ? Payment.CHECKS_AWAITED : 1); i++) {
                UUID id = invoice.id();
                var load = new Store.Load(Set.of(invoice.invoice().subjectId()), id, false);
                listener.saved(store.change(load, now, it -> it.answer(id, attempt.id(), outcome(answer), now)), null);
            }
        }
        return true;
    }

    private Receivable nextToAnswer() {
        for (Receivable invoice : store.unsettled()) {
            if (invoice.underWay().filter(it -> !unknown.contains(it.id())).isPresent()) {
                return invoice;
            }
        }
        return null;
    }

    private static Outcome outcome(Answer answer) {
        return switch (answer) {
            case PAYS -> Outcome.paid("ch");
            case DECLINES -> Outcome.declined(null, "no", false);
            case DECLINES_FOR_GOOD -> Outcome.declined(null, "stolen", true);
            case ASKS_FOR_AUTHENTICATION -> Outcome.declined(null, Outcome.AUTHENTICATION_REQUIRED, false);
            case FAILS -> Outcome.failed("bad_key");
            case DOES_NOT_KNOW, IS_SLOW -> Outcome.unknown(null, "timeout");
        };
    }
}
