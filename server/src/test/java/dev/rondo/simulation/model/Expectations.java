package dev.rondo.simulation.model;

import dev.rondo.simulation.story.Command;
import dev.rondo.simulation.story.Command.Cancel;
import dev.rondo.simulation.story.Command.Change;
import dev.rondo.simulation.story.Command.Settling;
import dev.rondo.simulation.story.CommitmentSpec;
import dev.rondo.simulation.story.Interval;
import java.time.Instant;
import java.util.Optional;

/** What the docs say of a command before it is tried. */
public final class Expectations {
    private final Service service;
    private final Changes changes;

    Expectations(Service service, Changes changes) {
        this.service = service;
        this.changes = changes;
    }

    /** Why the rules can't know what it means, or can't do it; null if the model sees no reason. */
    public String objection(Command command) {
        if (!(command instanceof Change change) || !changes.replacesPlan(change)) {
            return null;
        }
        Deal deal = service.deal;
        Deal target = changes.target(change);
        Interval own = service.grid.interval();
        if (change.seats().isEmpty()
                && deal.seats().entrySet().stream()
                        .anyMatch(it -> it.getValue() > 0 && !target.seats().containsKey(it.getKey()))) {
            return "the plan lacks seats that are in use, and no quantities are given";
        }
        boolean guesses = change.amount() == null && !change.latestPrices() && !changes.bringsBack(change);
        if (guesses
                && !own.equals(deal.plan().interval())
                && !own.equals(target.plan().interval())) {
            return "the subscription's cadence is neither plan's, and no amount is given";
        }
        return null;
    }

    /** Whether a commitment forbids it; empty where the model has no view. */
    public Optional<Boolean> breaksCommitment(Command command, Instant at) {
        if (!service.bound() || service.ended()) {
            return Optional.empty();
        }
        Term term = service.term;
        boolean nextIsBound = service.coveredUntil() < term.end();
        if (command instanceof Command.SetAmount set && service.next == null) {
            return Optional.of(nextIsBound && !term.allows(service.deal, service.deal.withAmount(set.amount())));
        } else if (command instanceof Change change
                && service.next == null
                && change.amount() == null
                && changes.target(change).plan().cycleLimit() == 0
                && service.deal.plan().cycleLimit() == 0
                && service.grid.interval().equals(service.cycle.grid().interval())) {
            boolean now = change.settling() != Settling.NEXT_PERIOD;
            return Optional.of((nextIsBound && !term.allows(service.deal, changes.target(change)))
                    || (now && !term.allows(service.holding(), changes.holding(change)))
                    || (((now && !changes.bringsBack(change)) || nextIsBound)
                            && !changes.interval(change).equals(service.grid.interval())));
        } else if (command instanceof Command.Hold hold && hold.what() == Command.Hold.What.PAUSE) {
            return Optional.of(true);
        }
        boolean forbids = term.spec().leaving() == CommitmentSpec.Leaving.FORBID;
        if (command instanceof Cancel cancel) {
            return Optional.of(forbids
                    && switch (cancel.when()) {
                        case NOW, NOW_BY_THE_CANCEL_ACTION -> true;
                        case AFTER -> at.plus(cancel.ahead()).getEpochSecond() < term.owedUntil();
                        case AT_PERIOD_END, AT_PERIOD_END_FOR_GOOD -> false;
                    });
        }
        return Optional.empty();
    }

    public boolean keepsCadence(Change change) {
        Interval own = service.grid.interval();
        return changes.interval(change).equals(own)
                && (service.cycle == null || service.cycle.grid().interval().equals(own));
    }

    /** Whether the first law forbids it to make a charge. What comes back falls under the second. */
    public boolean asksForNoMore(Change change) {
        return keepsCadence(change)
                && !changes.bringsBack(change)
                && changes.holding(change).listPrice() <= service.holding().listPrice();
    }
}
