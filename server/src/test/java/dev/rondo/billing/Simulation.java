package dev.rondo.billing;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;

/** One subscription living through random commands, gateway answers and moves of the clock. */
final class Simulation {
    static final long UNIT_PRICE = 3;

    record Usage(Instant at, long quantity) {}

    private static final Component METER = new Component(
            "calls",
            Component.Aggregation.SUM,
            Component.Model.PER_UNIT,
            BigDecimal.valueOf(UNIT_PRICE),
            0,
            0,
            List.of());
    private static final Component SEATS =
            new Component("seats", null, Component.Model.PER_UNIT, new BigDecimal("499.5"), 1, 0, List.of());
    private static final List<Plan> PLANS = List.of(
            plan(1, 1000, Cadence.months(1)),
            plan(2, 2999, Cadence.months(1)),
            plan(3, 30_000, Cadence.months(12)),
            plan(4, 700, new Cadence(Cadence.Unit.DAY, 7, null)),
            plan(5, 30, Cadence.months(1)));

    final List<String> story = new ArrayList<>();
    final List<Usage> usage = new ArrayList<>();

    /** The instants at which a change to a plan of another cadence cut a period short. */
    final List<Instant> cuts = new ArrayList<>();

    Account account;
    Instant now;

    private final Random random;
    private long lastId;

    Simulation(long seed) {
        random = new Random(seed);
        now = Instant.parse("2024-01-01T00:00:00Z").plusSeconds(random.nextInt(366 * 86_400));
        ZoneId zone = ZoneId.of(oneOf("UTC", "America/Los_Angeles", "Australia/Lord_Howe"));
        Plan plan = PLANS.get(random.nextInt(PLANS.size()));
        boolean monthly = plan.cadence().monthly();
        Card card = newCard();
        Signup signup = Signup.of(
                        id(),
                        Price.of(plan).withSeats(Map.of("seats", (long) random.nextInt(4))),
                        new Details(card.id(), null, chance(20), Map.of(), null))
                .withCadence(
                        monthly && chance(30)
                                ? new Cadence(Cadence.Unit.MONTH, 1, 1 + random.nextInt(31))
                                : plan.cadence())
                .withStart(chance(15) ? later(20) : null)
                .withTrialDays(oneOf(0, 0, 2, 14))
                .withCycleLimit(oneOf(0, 0, 0, 5, 30))
                .withEndDate(chance(20) ? later(900).plus(Duration.ofDays(21)) : null)
                .withFullFirstPeriod(chance(20))
                .withCommitment(
                        monthly && chance(25)
                                ? new Commitment.Terms(
                                        oneOf(3, 12),
                                        oneOf(Commitment.Billing.values()),
                                        oneOf(Commitment.EarlyCancel.values()),
                                        chance(50))
                                : null);
        var dunning = new DunningPolicy(List.of(3, 8, 15), oneOf(21, 45), oneOf(DunningPolicy.OnExhaustion.values()));
        var policy = new Policy(zone, dunning, ProcessingFee.DEFAULT, currency -> 50);
        account = new Account(
                signup.draft(this::id, zone, now),
                List.of(),
                card,
                0,
                List.of(),
                List.of(),
                policy,
                this::quantity,
                this::id);
        account = Signup.begin(account, now);
        story.add(signup.toString());
        advanceTo(now);
    }

    Instant someTimeLater() {
        Instant due = Timeline.dueAt(account);
        return due != null && chance(25) ? due : later(oneOf(1, 10, 70));
    }

    void advanceTo(Instant target) {
        answerAttempts();
        for (Instant due = Timeline.dueAt(account);
                due != null && !due.isAfter(target);
                due = Timeline.dueAt(account)) {
            now = due.isAfter(now) ? due : now;
            account = Timeline.step(account, now);
            answerAttempts();
        }
        now = target;
    }

    void randomCommand() {
        Map<String, Supplier<Account>> commands = new LinkedHashMap<>();
        commands.put("pause", () -> Lifecycle.pause(account, chance(50) ? later(90) : null, now));
        commands.put("resume", () -> Lifecycle.resume(account, now));
        commands.put("activate", () -> Lifecycle.activate(account, now));
        commands.put("reactivate", () -> Lifecycle.reactivate(account, now));
        commands.put("extend trial", () -> Lifecycle.extendTrial(account, later(30), now));
        commands.put("change plan", this::changePlan);
        commands.put(
                "change seats",
                () -> edit(
                        null,
                        null,
                        new Repricing.Change(
                                null, Map.of("seats", (long) random.nextInt(6)), oneOf(Repricing.Behavior.values()))));
        commands.put("change amount", () -> edit(null, (long) random.nextInt(5000), null));
        commands.put(
                "change cycle",
                () -> edit(
                        oneOf(
                                Cadence.months(1),
                                new Cadence(Cadence.Unit.MONTH, 3, 31),
                                new Cadence(Cadence.Unit.DAY, 10, null)),
                        null,
                        null));
        commands.put("add coupon", () -> Editing.addDiscount(account, coupon(), now));
        commands.put(
                "remove coupon",
                () -> any(account.subscription().discounts(), it -> Editing.removeDiscount(account, it, now)));
        commands.put("record usage", this::recordUsage);
        commands.put("retry", () -> DunningRules.retryNow(account, chance(60) ? newCard() : null, now));
        commands.put("pause dunning", () -> DunningRules.pause(account, chance(70) ? later(40) : null, now));
        commands.put("resume dunning", () -> DunningRules.resume(account, now));
        commands.put(
                "refund",
                () -> onRecentInvoice(
                        id -> Corrections.refund(account, id, chance(50) ? null : 1L + random.nextInt(900), now)));
        commands.put("void", () -> onRecentInvoice(id -> Corrections.voidInvoice(account, id, now)));
        commands.put("pay", () -> onRecentInvoice(id -> Corrections.paidElsewhere(account, id, now)));
        if (chance(40)) {
            commands.put("cancel at period end", () -> Ending.cancelAtPeriodEnd(account, null, chance(10), now));
            commands.put(
                    "cancel",
                    () -> chance(85)
                            ? Ending.cancelRevivably(account, "cancel", now)
                            : Ending.cancelNow(account, null, now));
        }
        String name = chance(30)
                ? oneOf("change plan", "record usage", "activate")
                : oneOf(commands.keySet().toArray(String[]::new));
        try {
            account = commands.get(name).get();
            story.add(now + " " + name + " -> " + account.status());
        } catch (Refusal refusal) {
            story.add(now + " " + name + " refused: " + refusal.reason());
        }
        advanceTo(now);
    }

    private Account changePlan() {
        Plan plan = PLANS.get(random.nextInt(PLANS.size()));
        Repricing.Behavior behavior = oneOf(Repricing.Behavior.values());
        Account changed = edit(null, null, new Repricing.Change(plan, Map.of(), behavior));
        story.add("  to " + plan.code() + " with " + behavior);
        if (behavior != Repricing.Behavior.NEXT_PERIOD
                && !plan.cadence()
                        .sameLength(account.subscription().price().plan().cadence())) {
            cuts.add(now);
        }
        return changed;
    }

    private Account edit(Cadence cadence, Long amount, Repricing.Change change) {
        return Editing.apply(account, new Editing.Edit(null, cadence, amount, change), now);
    }

    /** On time or late, but only for time that is metered. */
    private Account recordUsage() {
        Optional<Period> open = Metering.openPeriod(account.subscription(), now);
        if (open.isEmpty()) {
            return account;
        }
        Instant at = open.get().start().isAfter(now) ? open.get().start() : now;
        List<ClosedUsage> closed = new ArrayList<>(account.closedUsage());
        if (!closed.isEmpty() && chance(30)) {
            int index = random.nextInt(closed.size());
            ClosedUsage old = closed.get(index);
            closed.set(index, old.withHasLateEvents(true));
            at = old.period().start();
        }
        usage.add(new Usage(at, 1 + random.nextInt(200)));
        return account.withClosedUsage(closed);
    }

    private BigDecimal quantity(Component meter, Period period) {
        return BigDecimal.valueOf(usage.stream()
                .filter(event -> period.contains(event.at()))
                .mapToLong(Usage::quantity)
                .sum());
    }

    private void answerAttempts() {
        while (account.awaitsPayment()) {
            Payment attempt = account.invoices().stream()
                    .flatMap(invoice -> invoice.underWay().stream())
                    .findFirst()
                    .orElseThrow();
            int roll = random.nextInt(100);
            boolean inDunning = account.subscription().dunning() != null;
            Outcome outcome = Outcome.paid("ch");
            if (roll < 4) {
                outcome = attempt.asks() == 0 ? Outcome.unknown(null, "timeout") : Outcome.failed("bad_key");
            } else if (roll < 6) {
                outcome = Outcome.failed("bad_key");
            } else if (roll < (inDunning ? 60 : 15)) {
                outcome = Outcome.declined(null, "no", roll == 6);
            }
            story.add(now + "   " + attempt.kind() + " of " + attempt.amount() + " " + outcome.state());
            account = Collecting.settle(account, attempt.id(), outcome, now);
        }
    }

    private Account onRecentInvoice(Function<UUID, Account> correction) {
        List<Invoice> all = account.invoices();
        return any(all.subList(Math.max(0, all.size() - 2), all.size()), invoice -> correction.apply(invoice.id()));
    }

    private <T> Account any(List<T> items, Function<T, Account> command) {
        return items.isEmpty() ? account : command.apply(items.get(random.nextInt(items.size())));
    }

    private Coupon coupon() {
        Coupon.Duration duration = oneOf(Coupon.Duration.values());
        Integer cycles =
                duration == Coupon.Duration.FOREVER ? null : Integer.valueOf(duration == Coupon.Duration.ONCE ? 1 : 3);
        return chance(50)
                ? new Coupon(
                        id(),
                        "P",
                        "P",
                        false,
                        new BigDecimal(oneOf("10", "33.3", "100")),
                        null,
                        chance(30) ? 250L : null,
                        duration,
                        cycles)
                : new Coupon(id(), "A", "A", false, null, oneOf(100L, 4000L), null, duration, cycles);
    }

    private Card newCard() {
        return new Card(id(), "visa", "4242", false, List.of());
    }

    private static Plan plan(int number, long amount, Cadence cadence) {
        return new Plan(
                new UUID(1, number),
                "plan-" + amount,
                "Plan",
                "usd",
                amount,
                number == 2 ? 999 : 0,
                cadence,
                List.of(METER, SEATS));
    }

    private UUID id() {
        return new UUID(0, ++lastId);
    }

    private Instant later(int maxDays) {
        return now.plusSeconds(1 + random.nextInt(maxDays * 86_400));
    }

    private boolean chance(int percent) {
        return random.nextInt(100) < percent;
    }

    @SafeVarargs
    private <T> T oneOf(T... options) {
        return options[random.nextInt(options.length)];
    }
}
