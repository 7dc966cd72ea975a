package dev.rondo.simulation.model;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Works out one change within a period, as rates for each second of the rest of it. */
final class Settlement {
    private record Fresh(String item, double from, double to, double perSecond) {}

    private final Service service;
    private final Span rest;
    private final Deal target;
    private final List<Fresh> fresh = new ArrayList<>();

    /** Credits, less the debits for what has come back. */
    private Bounds balance = Bounds.ZERO;

    Settlement(Service service, Deal target, long now) {
        this.service = service;
        this.rest = service.cycle.span().after(now);
        this.target = target;
    }

    /** Gives up all that is held, and takes {@code instead} at the rates at which that was credited. */
    void swap(Prepaid instead) {
        credit(service.prepaid.perSecond());
        service.prepaid = instead;
        credit(instead.perSecond().times(-1));
    }

    /**
     * Goes from those list prices to the target's.
     *
     * @param noDearer what is new then costs no more than has been credited
     */
    void moveFrom(Map<String, Double> before, boolean noDearer) {
        Prepaid prepaid = service.prepaid;
        Map<String, Double> after = target.items();
        double others = after.keySet().stream()
                .mapToDouble(item -> Math.min(before.getOrDefault(item, 0.0), after.get(item)))
                .sum();
        for (String item : after.keySet()) {
            double from = before.getOrDefault(item, 0.0);
            double to = after.get(item);
            if (to < from) {
                credit(prepaid.giveUp(item, to, from));
            } else if (to > from) {
                credit(prepaid.takeBack(item, from, to).times(-1));
                for (double[] gap : prepaid.gaps(item, from, to)) {
                    double base = others - from;
                    fresh.add(new Fresh(item, gap[0], gap[1], net(base + gap[1]) - net(base + gap[0])));
                }
                others += to - from;
            }
        }
        debitFresh(noDearer);
    }

    private void debitFresh(boolean capped) {
        Map<String, Double> byItem = new LinkedHashMap<>();
        fresh.forEach(it -> byItem.merge(it.item(), it.perSecond(), Double::sum));
        Bounds room = balance;
        for (var item : byItem.entrySet()) {
            Bounds full = Bounds.of(item.getValue());
            Bounds debit = capped ? full.atMost(room).atLeastZero() : full;
            room = room.plus(full.times(-1));
            service.tally.add(Tally.Kind.PRORATION, debit.times(rest.seconds()));
            for (Fresh it : fresh) {
                if (it.item().equals(item.getKey())) {
                    double part = item.getValue() > 0 ? it.perSecond() / item.getValue() : 0;
                    service.prepaid.add(it.item(), it.from(), it.to(), debit.times(part));
                }
            }
        }
    }

    private void credit(Bounds perSecond) {
        balance = balance.plus(perSecond);
        service.tally.add(Tally.Kind.PRORATION, perSecond.times(-rest.seconds()));
    }

    /** What a second costs at that list price, after the coupons that last. */
    private double net(double listPrice) {
        double price = listPrice * service.cycle.perSecond() * rest.seconds();
        return (price - service.coupons.lasting(rest, service.cycle).offTime(price, target.plan())) / rest.seconds();
    }
}
