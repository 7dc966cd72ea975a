package dev.rondo.simulation.model;

import static dev.rondo.simulation.model.Span.NEVER;

import dev.rondo.simulation.story.Command;
import dev.rondo.simulation.story.Command.Act;
import dev.rondo.simulation.story.Command.Cancel;
import dev.rondo.simulation.story.Command.Change;
import dev.rondo.simulation.story.Command.Hold;
import dev.rondo.simulation.story.CommitmentSpec;
import dev.rondo.simulation.story.Interval;
import dev.rondo.simulation.story.Opening;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** Follows the commands that were accepted, and is told what came of collecting the money. */
public final class Model {
    /** How the subscription should stand. What it doesn't have is null. */
    public record Standing(
            Deal deal,
            Deal next,
            Interval interval,
            int cycles,
            Instant billedUntil,
            boolean paused,
            Instant endedAt) {}

    /** A state that dunning may go back to. */
    private static final class Bookmark {
        private final Prepaid prepaid;
        private final Runnable restore;
        private boolean doubted;

        private Bookmark(Prepaid prepaid, Runnable restore) {
            this.prepaid = prepaid;
            this.restore = restore;
        }
    }

    private final Service service;
    private final Changes changes;
    private final boolean dunningPauses;
    private Bookmark bookmark;
    private int commands;

    public Model(Opening opening) {
        service = new Service(opening);
        changes = new Changes(service);
        dunningPauses = opening.has(Opening.Flag.DUNNING_PAUSES);
    }

    public Tally tally() {
        return service.tally;
    }

    public Standing standing() {
        return new Standing(
                service.deal,
                service.next,
                service.grid.interval(),
                service.cycles,
                service.cycle == null ? null : Instant.ofEpochSecond(service.coveredUntil()),
                service.paused && !service.ended(),
                service.ended() ? Instant.ofEpochSecond(service.endedAt) : null);
    }

    public Expectations expectations() {
        return new Expectations(service, changes);
    }

    public Instant periodEnd() {
        return Instant.ofEpochSecond(service.coveredUntil());
    }

    /** The least that the rest of the running period is worth. */
    public double worthFrom(Instant at) {
        long now = at.getEpochSecond();
        return service.running(now)
                ? service.prepaid.perSecond().low()
                        * service.cycle.span().after(now).seconds()
                : 0;
    }

    /** Lets time pass. Nothing renews while the first charge has no outcome. */
    public void advanceTo(Instant now, boolean mayRenew) {
        service.meters.command = 0;
        service.advance(now.getEpochSecond(), mayRenew);
    }

    public void apply(Command command, Instant at) {
        long now = at.getEpochSecond();
        service.meters.command = ++commands;
        if (command instanceof Change change) {
            boolean feeApart = change.amount() != null && !changes.replacesPlan(change);
            changes.apply(change, now);
            if (feeApart) {
                setAmount(change.amount());
            }
        } else if (command instanceof Command.SetAmount set) {
            setAmount(set.amount());
        } else if (command instanceof Command.SetInterval set) {
            if (service.anchorDay != null || !set.interval().equals(service.grid.interval())) {
                service.recadence(set.interval(), null, service.coveredUntil());
            }
        } else if (command instanceof Command.SetEndDate set) {
            service.endDate = after(now, set.ahead());
        } else if (command instanceof Command.SetCycles set) {
            service.ownLimit = set.cycles();
        } else if (command instanceof Cancel cancel) {
            cancel(cancel, now);
        } else if (command instanceof Hold hold) {
            hold(hold, now);
        } else if (command instanceof Command.AddCoupon add) {
            service.coupons.add(add.coupon(), service.grid.interval());
        } else if (command instanceof Command.RemoveCoupon remove) {
            service.coupons.remove(remove.index());
        } else if (command instanceof Command.Use use) {
            service.meters.record(
                    use.meter(),
                    use.quantity(),
                    now - use.ago().toSeconds(),
                    !use.ago().isZero());
        } else if (command instanceof Act act) {
            act(act, now);
        }
        service.afterCommand(now);
    }

    /** Some of what was billed for the running period has been refunded, credited or voided by hand. */
    public void doubtWhatWasBilled() {
        service.prepaid.doubt();
        if (bookmark != null) {
            bookmark.prepaid.doubt();
            bookmark.doubted = true;
        }
    }

    /** Not all that was billed since the bookmark may be credited. */
    public void doubtWhatIsUndone() {
        bookmark.doubted = true;
    }

    /** All that it has is paid for, or is the period's own invoice. */
    public void bookmark() {
        Deal deal = service.deal;
        Long runningFee = service.runningFee;
        Grid grid = service.grid;
        Cycle cycle = service.cycle;
        Integer anchorDay = service.anchorDay;
        CommitmentSpec commitment = service.commitment;
        Term term = service.term;
        int cycles = service.cycles;
        int cyclesBeforePlan = service.cyclesBeforePlan;
        Runnable coupons = service.coupons.bookmark();
        bookmark = new Bookmark(service.prepaid.copy(), () -> {
            if (service.next != null) {
                Map<String, Long> undone = new HashMap<>(deal.seats());
                undone.keySet()
                        .removeIf(code -> !Objects.equals(
                                service.next.seats().get(code),
                                service.deal.seats().get(code)));
                service.next = service.next.withSeats(undone);
            }
            service.deal = deal;
            service.runningFee = runningFee;
            service.grid = grid;
            service.cycle = cycle;
            service.anchorDay = anchorDay;
            service.cyclesBeforePlan = cyclesBeforePlan;
            if (service.cycles > cycles) {
                service.leaveUncounted(service.cycles - cycles);
                service.commitment = commitment;
                service.term = term;
                service.cancelAt = service.cancelsWithPeriod ? cycle.span().to() : service.cancelAt;
                coupons.run();
            }
        });
        service.tally.bookmark();
    }

    /** Dunning gave up on the changes since the bookmark. */
    public void undoChanges(Instant at) {
        service.tally.takeBack(bookmark.doubted);
        bookmark.restore.run();
        service.prepaid = bookmark.prepaid;
        service.meters.changePlan(at.getEpochSecond(), service.deal.plan());
        service.planUsage();
        changes.forget();
    }

    /** Dunning gave up on the running period. */
    public void lapse(Instant at) {
        if (dunningPauses && !service.bound()) {
            service.paused = true;
            service.resumeAt = NEVER;
        } else {
            service.end(at.getEpochSecond(), false);
        }
    }

    /** It is about to go on within a period that dunning gave up on, whose rest is then billed afresh, unless it is an instalment. */
    public void dropUnpaidTime(Instant at) {
        if (service.inInstalments()) {
            return;
        }
        service.creditRest(at.getEpochSecond());
        service.cut(at.getEpochSecond());
        service.leaveUncounted(1);
    }

    private void setAmount(long amount) {
        Deal next = service.next;
        if (next != null && next.plan().equals(service.deal.plan()) && next.amount() == service.deal.amount()) {
            service.next = next.withAmount(amount);
        }
        service.runningFee = service.cycle == null ? null : service.holding().amount();
        service.deal = service.deal.withAmount(amount);
    }

    private void cancel(Cancel cancel, long now) {
        switch (cancel.when()) {
            case NOW, NOW_BY_THE_CANCEL_ACTION -> service.end(now, cancel.prorate());
            case AFTER -> service.cancelAt(after(now, cancel.ahead()), false, cancel.prorate());
            case AT_PERIOD_END, AT_PERIOD_END_FOR_GOOD -> {
                long end = service.bound() ? service.term.end() : service.coveredUntil();
                if (end <= now || now < service.start) {
                    service.end(now, false);
                } else if (!service.cancelIsFinal) {
                    service.cancelAt(end, true, false);
                    service.cancelIsFinal = cancel.when() == Cancel.When.AT_PERIOD_END_FOR_GOOD;
                }
            }
        }
    }

    private void hold(Hold hold, long now) {
        if (hold.what() == Hold.What.PAUSE) {
            service.paused = true;
            service.resumeAt = after(now, hold.time());
        } else if (hold.what() == Hold.What.EXTEND_THE_TRIAL) {
            service.startAt(after(now, hold.time()), service.grid.interval());
        }
    }

    private void act(Act act, long now) {
        switch (act) {
            case RESUME -> service.goOn(now);
            case REACTIVATE -> service.cancelAt(NEVER, false, false);
            case ACTIVATE -> {
                service.cancelAt(NEVER, false, false);
                if (service.ended()) {
                    service.revive(now);
                } else if (service.paused) {
                    service.goOn(now);
                }
            }
            case END_THE_TRIAL -> {
                service.startAt(now, service.grid.interval());
                service.takeNext(now);
                service.beginCycle(now);
            }
            case RETRY_WITH_A_NEW_CARD, GIVE_IT_A_NEW_CARD -> service.hasCard = true;
            case ADD_A_NEW_DEFAULT_CARD -> {
                service.hasCard = true;
                service.hasDefaultCard = true;
            }
            case FOLLOW_THE_DEFAULT_CARD -> service.hasCard = service.hasDefaultCard;
            case SEND_INVOICES, CHARGE_AUTOMATICALLY -> service.sendsInvoices = act == Act.SEND_INVOICES;
            case RAISE_THE_CATALOGS_PRICES -> changes.priceRises++;
            case RESUME_DUNNING, RETRY_PAYMENT -> {}
        }
    }

    private static long after(long now, Duration time) {
        return time == null ? NEVER : now + time.toSeconds();
    }
}
