package dev.rondo.simulation.model;

import dev.rondo.simulation.story.Catalog;
import dev.rondo.simulation.story.Command.Change;
import dev.rondo.simulation.story.Command.Settling;
import dev.rondo.simulation.story.Interval;
import dev.rondo.simulation.story.PlanSpec;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** Changes of plan and seats. */
final class Changes {
    /** How a plan stood when it was left. */
    private record Left(
            int cycle,
            Deal deal,
            Long runningFee,
            Interval interval,
            Integer anchorDay,
            int cyclesBeforePlan,
            Prepaid prepaid) {}

    private final Service service;
    private final Map<String, Left> left = new HashMap<>();

    int priceRises;

    Changes(Service service) {
        this.service = service;
    }

    /** The deal that the change asks for. */
    Deal target(Change change) {
        Deal next = change.settling() == Settling.NEXT_PERIOD ? service.next : null;
        Deal target = next != null && change.plan() == null ? next : service.deal;
        if (replacesPlan(change)) {
            Left was = comingBack(change);
            PlanSpec plan = change.plan() != null
                    ? change.plan()
                    : Catalog.named(service.deal.plan().code());
            target = was == null
                    ? Deal.of(plan.dearer(priceRises), service.deal.seats())
                    : was.deal().withSeats(service.deal.seats());
        }
        target = target.withSeats(next == null ? Map.of() : next.seats()).withSeats(change.seats());
        return change.amount() == null || !replacesPlan(change) ? target : target.withAmount(change.amount());
    }

    boolean replacesPlan(Change change) {
        return change.latestPrices()
                || (change.plan() != null
                        && !change.plan().code().equals(service.deal.plan().code()));
    }

    /** Whether a plan or seats that were given up in this period come back with it. */
    boolean bringsBack(Change change) {
        return comingBack(change) != null || (!replacesPlan(change) && service.prepaid.hasCredited());
    }

    /** The deal that it asks for, as the running period would be priced. */
    Deal holding(Change change) {
        return holding(target(change), comingBack(change));
    }

    /** The cadence that goes with it. */
    Interval interval(Change change) {
        Left was = comingBack(change);
        return was != null
                ? was.interval()
                : service.intervalUnder(target(change).plan());
    }

    void apply(Change change, long now) {
        Deal target = target(change);
        if (change.settling() == Settling.NEXT_PERIOD) {
            service.next = target.equals(service.deal) ? null : target;
            return;
        }
        if (service.next != null) {
            boolean stays = change.plan() == null && (!change.latestPrices() || service.leavesPlanNext());
            Deal next = (stays ? service.next : target)
                    .withSeats(service.next.seats())
                    .withSeats(change.seats());
            service.next = next.equals(target) ? null : next;
        }
        if (!target.equals(service.deal)) {
            changeNow(target, comingBack(change), interval(change), change.settling() != Settling.NONE, now);
        }
    }

    /** Dunning has undone the changes, so nothing is left to come back to. */
    void forget() {
        left.clear();
    }

    private void changeNow(Deal target, Left was, Interval interval, boolean settles, long now) {
        Deal old = service.deal;
        boolean leaves = !target.plan().code().equals(old.plan().code());
        boolean running = service.running(now);
        boolean restarts = running
                && was == null
                && !(target.plan().equals(old.plan()) && target.amount() == old.amount())
                && !interval.equals(service.cycle.grid().interval());
        if (leaves) {
            left.put(
                    old.plan().code(),
                    new Left(
                            service.cycles,
                            old,
                            service.runningFee,
                            service.grid.interval(),
                            service.anchorDay,
                            service.cyclesBeforePlan,
                            service.prepaid.copy()));
            left.remove(target.plan().code());
            service.cyclesBeforePlan =
                    was != null ? was.cyclesBeforePlan() : service.cycles - (running && settles && !restarts ? 1 : 0);
        }
        if (restarts) {
            service.meters.cut(now, service.usageEnd(), service.coveredUntil());
            service.creditRest(now);
            service.cut(now);
        } else if (running) {
            Long fee = runningFee(target, was);
            reprice(holding(target, was), was, settles, now);
            service.runningFee = fee;
        }
        boolean sameInterval = interval.equals(service.grid.interval());
        Integer anchorDay = was != null ? was.anchorDay() : sameInterval ? service.anchorDay : null;
        if (restarts || !sameInterval || !Objects.equals(anchorDay, service.anchorDay)) {
            service.recadence(interval, anchorDay, Math.max(now, service.coveredUntil()));
        }
        service.deal = target;
        if (!target.plan().equals(old.plan())) {
            service.meters.changePlan(now, target.plan());
        }
        if (restarts && service.paused) {
            service.meters.begin(now, target.plan());
        } else if (restarts) {
            service.beginCycle(now);
        }
    }

    private Deal holding(Deal target, Left was) {
        Long fee = runningFee(target, was);
        return fee == null ? target : target.withAmount(fee);
    }

    private Long runningFee(Deal target, Left was) {
        boolean onlySeats = target.equals(service.deal.withSeats(target.seats()));
        return was != null ? was.runningFee() : onlySeats ? service.runningFee : null;
    }

    private void reprice(Deal target, Left was, boolean settles, long now) {
        Deal old = service.holding();
        boolean onlySeats = target.plan().code().equals(old.plan().code())
                && target.amount() == old.amount()
                && target.plan().seats().equals(old.plan().seats());
        Prepaid earlier = was == null ? new Prepaid() : was.prepaid();
        if (!settles) {
            service.prepaid = onlySeats
                    ? service.prepaid
                    : service.prepaid.relisted(
                            old.items(), target.withSeats(old.seats()).items(), earlier);
            return;
        }
        var settlement = new Settlement(service, target, now);
        boolean noDearer = target.listPrice() <= old.listPrice();
        if (onlySeats) {
            settlement.moveFrom(old.items(), noDearer);
        } else {
            earlier.keepItems(target.items().keySet());
            settlement.swap(earlier);
            settlement.moveFrom(
                    was == null
                            ? Map.of()
                            : was.deal().withAmount(target.amount()).items(),
                    noDearer);
        }
    }

    /** Null unless the plan was left in this period, and the change asks for no other fee than it had. */
    private Left comingBack(Change change) {
        Left was = change.plan() == null || change.settling() == Settling.NEXT_PERIOD
                ? null
                : left.get(change.plan().code());
        return was != null
                        && was.cycle() == service.cycles
                        && (change.amount() == null
                                || change.amount() == was.deal().amount())
                ? was
                : null;
    }
}
