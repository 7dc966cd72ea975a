package dev.rondo.simulation.model;

import static dev.rondo.simulation.model.Span.NEVER;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.simulation.story.CommitmentSpec;
import dev.rondo.simulation.story.Interval;
import dev.rondo.simulation.story.Opening;
import dev.rondo.simulation.story.PlanSpec;
import java.time.ZoneId;

/** The service that the customer has, and what time does to it: periods begin, terms run out, and it ends. */
final class Service {
    private static final long LATE_USAGE = 3 * Span.DAY;

    final Tally tally = new Tally();
    final Meters meters = new Meters();
    final ZoneId zone;
    final long start;

    final Coupons coupons = new Coupons();
    Deal deal;
    Deal next;

    /** The fee of the running period, if another has been set for the next. */
    Long runningFee;

    Grid grid;
    Cycle cycle;
    Prepaid prepaid = new Prepaid();
    CommitmentSpec commitment;
    Term term;

    /** When the first period begins: at the start, or after the trial. */
    long firstAt;

    Integer anchorDay;
    int cycles;
    int cyclesBeforePlan;
    Integer ownLimit;
    long endDate;
    long cancelAt = NEVER;
    boolean cancelsWithPeriod;
    boolean prorates;
    boolean cancelIsFinal;
    boolean paused;
    long resumeAt = NEVER;
    long endedAt = NEVER;
    boolean hasCard;
    boolean hasDefaultCard;
    boolean sendsInvoices;

    private final boolean fullFirstPeriod;
    private final boolean trialNeedsCard;
    private long usageDueAt = NEVER;
    private Purse lastPurse = new Purse();

    Service(Opening opening) {
        long now = opening.at().getEpochSecond();
        zone = opening.zone();
        start = now
                + opening.find(Opening.StartsAfter.class)
                        .map(it -> it.time().toSeconds())
                        .orElse(0L);
        firstAt = opening.find(Opening.TrialDays.class)
                .map(it -> Grid.from(start, new Interval(0, it.days()), zone).boundary(1))
                .orElse(start);
        endDate = opening.find(Opening.EndsAfter.class)
                .map(it -> now + it.time().toSeconds())
                .orElse(NEVER);
        deal = Deal.of(opening.plan(), opening.seats());
        anchorDay = opening.find(Opening.AnchorDay.class)
                .map(Opening.AnchorDay::day)
                .orElse(null);
        ownLimit = opening.find(Opening.BillingCycles.class)
                .map(Opening.BillingCycles::cycles)
                .orElse(null);
        commitment = opening.find(Opening.Committed.class)
                .map(Opening.Committed::terms)
                .orElse(null);
        fullFirstPeriod = opening.has(Opening.Flag.FULL_FIRST_PERIOD);
        trialNeedsCard = opening.has(Opening.Flag.TRIAL_CANCELS_WITHOUT_CARD) && firstAt > start;
        hasCard = !opening.has(Opening.Flag.NO_CARD);
        hasDefaultCard = hasCard;
        sendsInvoices = opening.has(Opening.Flag.SEND_INVOICE);
        startAt(firstAt, deal.plan().interval());
        opening.all(Opening.WithCoupon.class).forEach(it -> coupons.add(it.coupon(), grid.interval()));
    }

    boolean ended() {
        return endedAt != NEVER;
    }

    boolean bound() {
        return term != null && term.spec().binds();
    }

    /** The deal as the running period is priced. */
    Deal holding() {
        return runningFee == null ? deal : deal.withAmount(runningFee);
    }

    boolean inInstalments() {
        return fullFirstPeriod && lastCycle() > 0;
    }

    long coveredUntil() {
        return cycle == null ? firstAt : cycle.span().to();
    }

    /** The last cycle's number; 0 if there is no limit. */
    int lastCycle() {
        int ofPlan = deal.plan().cycleLimit();
        return ownLimit != null ? ownLimit : ofPlan == 0 ? 0 : cyclesBeforePlan + ofPlan;
    }

    /** Moves the first period, which has not begun. */
    void startAt(long time, Interval interval) {
        firstAt = time;
        grid = gridFrom(time, interval);
        cancelAt = cancelsWithPeriod ? time : cancelAt;
    }

    /** Counts periods of another length from {@code time}. That ends a commitment, unless it is yet to begin and still can. */
    void recadence(Interval interval, Integer day, long time) {
        anchorDay = day;
        grid = gridFrom(time, interval);
        commitment = cycle == null && interval.equals(Interval.MONTH) ? commitment : null;
        term = bound() && term.end() <= time ? term : null;
    }

    /** A cadence of its own is kept between plans that share theirs. */
    Interval intervalUnder(PlanSpec plan) {
        return plan.interval().equals(deal.plan().interval()) ? grid.interval() : plan.interval();
    }

    boolean leavesPlanNext() {
        return next != null && !next.plan().code().equals(deal.plan().code());
    }

    /** Lets all happen that is due by {@code now}. */
    void advance(long now, boolean mayRenew) {
        while (true) {
            long ends = ended() ? NEVER : Math.min(cancelAt, completesAt());
            long termEnds = ended() || term == null ? NEVER : term.end();
            long renews = ended() || !(mayRenew || cycle == null) ? NEVER : paused ? resumeAt : coveredUntil();
            long time = Math.min(Math.min(ends, termEnds), Math.min(renews, usageDueAt));
            if (time > now) {
                return;
            } else if (time == ends) {
                end(time, time == cancelAt && prorates);
            } else if (time == termEnds) {
                renewTerm(time);
            } else if (time == renews && cycle == null && trialNeedsCard && !hasCard && !sendsInvoices) {
                end(time, false);
            } else if (time == renews) {
                goOn(time);
            } else {
                billUsage(time);
            }
        }
    }

    /** Is active from {@code time}, and begins a period unless that time is billed already. */
    void goOn(long time) {
        paused = false;
        resumeAt = NEVER;
        if (time >= coveredUntil()) {
            meters.close(time, coveredUntil());
            if (completesPeriod(time)) {
                leaveUncounted(1);
            }
            takeNext(time);
            beginCycle(time);
        }
    }

    void beginCycle(long time) {
        if (cycle == null) {
            tally.add(Tally.Kind.LIST_PRICE, (double) deal.plan().setupFee());
            term = commitment == null ? null : Term.from(firstAt, commitment, grid, deal);
            passTermsUntil(time);
            term = term == null ? null : term.owedUpTo(NEVER);
        }
        int multiple = term == null ? 1 : term.spec().monthsInPeriod();
        Span whole = grid.times(multiple).periodAt(time);
        Span span = inInstalments() ? whole.after(time) : whole.after(time).before(endDate);
        runningFee = null;
        if (fullFirstPeriod) {
            whole = lastCycle() > 0 ? span : cycle == null ? whole.after(time) : whole;
        }
        boolean onlyUsage = deal.listPrice() == 0 && !deal.plan().meters().isEmpty();
        cycle = new Cycle(span, whole, grid, multiple);
        cycles++;
        lastPurse = new Purse();
        Purse purse = coupons.begin(cycle, onlyUsage && cycles == 1);
        prepaid = new Prepaid();
        deal.items().forEach((item, list) -> {
            double price = list * cycle.perSecond() * span.seconds();
            double off = purse.offTime((double) Math.round(price), deal.plan());
            tally.add(Tally.Kind.LIST_PRICE, price);
            tally.add(Tally.Kind.DISCOUNT, off);
            prepaid.add(item, 0, list, Bounds.of(Math.max(0, price - off) / span.seconds()));
        });
        meters.bill(purse, tally);
        meterFrom(time);
        oweUpToPlannedEnd();
    }

    void end(long time, boolean prorate) {
        Bounds credit = prorate && running(time) ? creditRest(time) : Bounds.ZERO;
        if (bound() && term.owedUntil() > time) {
            tally.add(Tally.Kind.REST_OF_COMMITMENT, credit);
            billRestOfTerm();
        }
        meters.close(time, coveredUntil());
        Purse ofEarlierEnding = lastPurse;
        lastPurse = coupons.forLast(usageEnd(), grid);
        lastPurse.without(ofEarlierEnding);
        meters.bill(lastPurse, tally);
        endedAt = time;
        usageDueAt = time + LATE_USAGE;
    }

    boolean running(long time) {
        return cycle != null && cycle.span().holds(time);
    }

    /** Where the open period of usage would end. */
    long usageEnd() {
        return Math.min(usageDueAt, coveredUntil());
    }

    /** Credits what was billed for the running period from {@code time} on. */
    @CanIgnoreReturnValue
    Bounds creditRest(long time) {
        Bounds credit = prepaid.perSecond().times(cycle.span().after(time).seconds());
        tally.add(Tally.Kind.PRORATION, credit.times(-1));
        prepaid = new Prepaid();
        return credit;
    }

    /** Ends the running period, so that another can begin. */
    void cut(long time) {
        coupons.cut(time);
        cycle = cycle.cutAt(time);
        prepaid = new Prepaid();
        usageDueAt = NEVER;
    }

    void cancelAt(long time, boolean withPeriod, boolean prorate) {
        cancelAt = time;
        cancelsWithPeriod = withPeriod;
        prorates = prorate;
    }

    /** For cycles that are billed over again, and so don't count towards a limit. */
    void leaveUncounted(int count) {
        cyclesBeforePlan += count;
        ownLimit = ownLimit == null || ownLimit == 0 ? ownLimit : Integer.valueOf(ownLimit + count);
    }

    /** A command may have put off the end, or set one that is already behind. */
    void afterCommand(long now) {
        oweUpToPlannedEnd();
        if (!ended() && completesAt() <= now) {
            end(now, false);
            endedAt = completesAt();
        }
    }

    /** A term that has renewed is owed as far as the subscription is, or has been, meant to go on. */
    private void oweUpToPlannedEnd() {
        if (term != null && !ended() && term.owedUntil() < term.end()) {
            term = term.owedUpTo(plannedEnd());
        }
    }

    void revive(long now) {
        endedAt = NEVER;
        usageDueAt = NEVER;
        passTermsUntil(now);
        if (cycle != null && now < coveredUntil()) {
            meters.reopen();
            planUsage();
        }
        goOn(now);
    }

    private Grid gridFrom(long time, Interval interval) {
        return anchorDay == null ? Grid.from(time, interval, zone) : Grid.onDay(anchorDay, time, interval, zone);
    }

    private long completesAt() {
        return cyclesLeft() <= 0 ? Math.min(endDate, cycle.whole().to()) : endDate;
    }

    /** Whether a period from {@code time} is the rest of one that an end date cut short. */
    private boolean completesPeriod(long time) {
        return cycle != null
                && !leavesPlanNext()
                && time < cycle.whole().to()
                && grid.times(term == null ? 1 : term.spec().monthsInPeriod())
                                .periodAt(time)
                                .to()
                        == cycle.whole().to();
    }

    /** A plan that is scheduled brings cycles of its own. */
    private int cyclesLeft() {
        if (ownLimit == null && leavesPlanNext()) {
            return next.plan().cycleLimit() == 0
                    ? Integer.MAX_VALUE
                    : next.plan().cycleLimit();
        }
        return lastCycle() == 0 ? Integer.MAX_VALUE : lastCycle() - cycles;
    }

    private long plannedEnd() {
        long end = completesPeriod(coveredUntil()) ? cycle.whole().to() : coveredUntil();
        for (int left = cyclesLeft(); left > 0 && end < term.end(); left--) {
            end = grid.times(term.spec().monthsInPeriod()).periodAt(end).to();
        }
        return Math.min(end, Math.min(cancelAt, endDate));
    }

    void takeNext(long time) {
        if (next != null) {
            if (!intervalUnder(next.plan()).equals(grid.interval())) {
                recadence(next.plan().interval(), null, time);
            }
            cyclesBeforePlan = leavesPlanNext() ? cycles : cyclesBeforePlan;
            deal = next;
            next = null;
        }
    }

    /** Terms run on while it is canceled. */
    private void passTermsUntil(long time) {
        while (term != null && term.end() <= time) {
            renewTerm(term.end());
        }
    }

    private void renewTerm(long time) {
        commitment = commitment != null && commitment.renews() ? commitment : null;
        term = commitment == null ? null : Term.from(time, commitment, grid, next == null ? deal : next);
    }

    private void billRestOfTerm() {
        for (long time = coveredUntil(); time < term.owedUntil(); ) {
            Span whole = grid.times(term.spec().monthsInPeriod()).periodAt(time);
            double share = whole.after(time).before(term.owedUntil()).seconds() / whole.seconds();
            tally.add(
                    Tally.Kind.REST_OF_COMMITMENT,
                    Math.min(deal.listPrice(), (next == null ? deal : next).listPrice())
                            * term.spec().monthsInPeriod()
                            * share);
            time = whole.to();
        }
    }

    /** At a month's end within a longer period, or when the time for late usage is over. */
    private void billUsage(long time) {
        usageDueAt = NEVER;
        if (ended()) {
            meters.bill(lastPurse.rest(), tally);
        } else {
            meters.close(time, coveredUntil());
            meters.bill(coupons.forMonth(cycle.grid().periodAt(time), cycle, deal), tally);
            meterFrom(time);
        }
    }

    private void meterFrom(long time) {
        meters.begin(time, deal.plan());
        planUsage();
    }

    /** Under a commitment's longer periods, usage is billed every month. */
    void planUsage() {
        long monthEnd = cycle.multiple() == 1
                ? NEVER
                : cycle.grid().periodAt(meters.openSince()).to();
        usageDueAt = monthEnd < cycle.span().to() ? monthEnd : NEVER;
    }
}
