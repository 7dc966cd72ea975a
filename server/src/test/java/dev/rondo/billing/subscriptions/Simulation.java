package dev.rondo.billing.subscriptions;

import dev.rondo.billing.Refusal;
import dev.rondo.billing.invoicing.Draft;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.invoicing.Party;
import dev.rondo.billing.invoicing.PaymentTerms;
import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Component;
import dev.rondo.billing.pricing.Coupon;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.pricing.Plan;
import dev.rondo.billing.pricing.Price;
import dev.rondo.billing.pricing.ProcessingFee;
import dev.rondo.billing.receivables.Card;
import dev.rondo.billing.receivables.Credit;
import dev.rondo.billing.receivables.CreditNotes;
import dev.rondo.billing.receivables.Credits;
import dev.rondo.billing.receivables.DunningPolicy;
import dev.rondo.billing.receivables.Ledger;
import dev.rondo.billing.receivables.OneOffs;
import dev.rondo.billing.receivables.Outcome;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Payments;
import dev.rondo.billing.receivables.Policy;
import dev.rondo.billing.receivables.PrepaidCredit;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.receivables.Receivables;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;

/** One customer, with a subscription, one-off invoices and credit, living through random commands, gateway answers and time. */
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

    /** What the gateway has moved, and the merchant's bank, by their own count. */
    long atGateway;

    long atBank;
    CustomerBooks all;
    Instant now;

    private final UUID subscriptionId;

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
                        new Details(
                                chance(20) ? terms() : PaymentTerms.AUTOMATIC,
                                card.id(),
                                true,
                                null,
                                chance(20),
                                Map.of(),
                                null))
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
        var policy = new Policy(new Party("Shop", null, null), zone, dunning, ProcessingFee.DEFAULT, currency -> 50);
        var ledger = new Ledger(
                signup.customerId(),
                new Party(null, "a@example.com", null),
                card.id(),
                Map.of(card.id(), card),
                List.of(),
                Credit.NONE,
                List.of(),
                policy,
                this::id);
        Subscription draft = (signup.commitment() != null
                                && signup.commitment().earlyCancel() == Commitment.EarlyCancel.FORBID
                        ? signup.withEndDate(null).withCycleLimit(0)
                        : signup)
                .draft(this::id, zone, now);
        subscriptionId = draft.id();
        all = new CustomerBooks(ledger, Map.of())
                .with(Signup.begin(new SubscriptionBooks(ledger, draft, List.of(), List.of(), this::quantity), now));
        story.add(signup.toString());
        advanceTo(now);
    }

    SubscriptionBooks books() {
        return all.at(subscriptionId);
    }

    Instant someTimeLater() {
        Instant due = nextSubject().map(all::dueAt).orElse(null);
        return due != null && chance(25) ? due : later(oneOf(1, 10, 70));
    }

    void advanceTo(Instant target) {
        answerAttempts();
        for (var subject = nextSubject();
                subject.isPresent() && !all.dueAt(subject.get()).isAfter(target);
                subject = nextSubject()) {
            Instant due = all.dueAt(subject.get());
            now = due.isAfter(now) ? due : now;
            all = all.step(subject.get(), now).spendCredit(now);
            answerAttempts();
        }
        now = target;
    }

    private Optional<UUID> nextSubject() {
        return all.subjects().stream()
                .filter(id -> all.dueAt(id) != null)
                .min(Comparator.comparing(all::dueAt).thenComparing(id -> id));
    }

    void randomCommand() {
        Map<String, Supplier<CustomerBooks>> commands = chance(30) ? moneyCommands() : subscriptionCommands();
        String name = chance(30) && commands.containsKey("activate")
                ? oneOf("change plan", "record usage", "activate")
                : oneOf(commands.keySet().toArray(String[]::new));
        try {
            all = commands.get(name).get().spendCredit(now);
            if (name.equals("activate") || name.equals("resume")) {
                cuts.add(now);
            }
            story.add(now + " " + name + " -> " + books().status());
        } catch (Refusal refusal) {
            story.add(now + " " + name + " refused: " + refusal.reason());
        }
        advanceTo(now);
    }

    private Map<String, Supplier<CustomerBooks>> moneyCommands() {
        Map<String, Supplier<CustomerBooks>> commands = new LinkedHashMap<>();
        commands.put("refund", () -> onRecentInvoice(id -> paidOut(id, all.refund(id, someAmount(), now))));
        commands.put("void", () -> onRecentInvoice(id -> all.post(id, it -> Receivables.voidByHand(it, id, now), now)));
        commands.put(
                "write off",
                () -> onRecentInvoice(id -> all.post(id, it -> Receivables.writeOffByHand(it, id, now), now)));
        commands.put("collect", () -> onRecentInvoice(id -> all.collect(id, chance(50) ? newCard() : null, now)));
        commands.put("pay", () -> onRecentInvoice(this::pay));
        commands.put("credit note", () -> onRecentInvoice(this::creditNote));
        commands.put(
                "one-off",
                () -> oneOff(Draft.oneOff(
                        "usd",
                        List.of(Line.of(Line.Type.ONE_OFF, "Work", random.nextInt(3000), new Period(now, now))),
                        anyTerms(),
                        now)));
        commands.put(
                "sell credit",
                () -> oneOff(PrepaidCredit.draft(
                        new Invoice.CreditSale(id(), 1 + random.nextInt(2000), null, someExpiry()),
                        someMoney(),
                        anyTerms(),
                        now)));
        commands.put(
                "grant credit", () -> all.post(it -> Credits.grant(it, id(), someMoney(), null, someExpiry(), now)));
        commands.put("take credit back", () -> all.post(it -> Credits.revoke(it, someMoney(), null, now)));
        return commands;
    }

    private CustomerBooks pay(UUID id) {
        Long amount = someAmount();
        CustomerBooks paid = all.post(id, it -> Payments.receive(it, id, amount, null, now, now), now);
        atBank += amount == null ? all.ledger().get(id).amountDue() : amount;
        return paid;
    }

    private CustomerBooks creditNote(UUID id) {
        var line = new Line.Ref(
                id, random.nextInt(all.ledger().get(id).invoice().lines().size()));
        var request = new CreditNotes.Request(
                id(),
                id,
                chance(30) ? List.of() : List.of(new CreditNotes.Wanted(line.id(), someAmount())),
                null,
                oneOf(CreditNotes.Settle.values()));
        story.add("  " + request);
        return paidOut(id, all.post(id, it -> CreditNotes.issue(it, request, now), now));
    }

    /** What counts as refunded before the gateway has answered went through the bank. */
    private CustomerBooks paidOut(UUID id, CustomerBooks after) {
        atBank -= after.ledger().get(id).amountRefunded() - all.ledger().get(id).amountRefunded();
        return after;
    }

    private CustomerBooks oneOff(Draft draft) {
        return all.post(it -> OneOffs.issue(it, id(), draft, now));
    }

    private PaymentTerms terms() {
        return new PaymentTerms(oneOf(0, 14, 45));
    }

    private PaymentTerms anyTerms() {
        return chance(50) ? terms() : PaymentTerms.AUTOMATIC;
    }

    private Long someAmount() {
        return chance(50) ? null : Long.valueOf(1 + random.nextInt(900));
    }

    private Money someMoney() {
        return new Money(1 + random.nextInt(1500), "usd");
    }

    private Instant someExpiry() {
        return chance(50) ? later(60) : null;
    }

    private Map<String, Supplier<CustomerBooks>> subscriptionCommands() {
        SubscriptionBooks books = books();
        Map<String, Supplier<SubscriptionBooks>> commands = new LinkedHashMap<>();
        commands.put("pause", () -> Lifecycle.pause(books, chance(50) ? later(90) : null, now));
        commands.put("resume", () -> Lifecycle.resume(books, now));
        commands.put("activate", () -> Lifecycle.activate(books, now));
        commands.put("reactivate", () -> Lifecycle.reactivate(books, now));
        commands.put("extend trial", () -> Trials.extend(books, later(30), now));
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
        commands.put("add coupon", () -> Discounts.add(books, coupon(), now));
        commands.put(
                "remove coupon", () -> any(books.subscription().discounts(), it -> Discounts.remove(books, it, now)));
        commands.put("record usage", this::recordUsage);
        commands.put("retry", () -> DunningRules.retryNow(books, chance(60) ? newCard() : null, now));
        commands.put("pause dunning", () -> DunningRules.pause(books, chance(70) ? later(40) : null, now));
        commands.put("resume dunning", () -> DunningRules.resume(books, now));
        commands.put("add charge", () -> Charges.add(books, id(), "Extra", 1 + random.nextInt(700), now));
        commands.put(
                "change terms",
                () -> Editing.apply(
                        books,
                        new Editing.Edit(books.subscription().details().withTerms(anyTerms()), null, null, null, null),
                        now));
        if (chance(40)) {
            commands.put("cancel at period end", () -> Ending.cancelAtPeriodEnd(books, null, chance(10), now));
            commands.put(
                    "cancel",
                    () -> chance(85)
                            ? Ending.cancelRevivably(books, "cancel", now)
                            : Ending.cancelNow(books, null, now));
        }
        Map<String, Supplier<CustomerBooks>> whole = new LinkedHashMap<>();
        commands.forEach((name, command) -> whole.put(name, () -> all.with(command.get())));
        return whole;
    }

    private SubscriptionBooks changePlan() {
        Plan plan = PLANS.get(random.nextInt(PLANS.size()));
        Repricing.Behavior behavior = oneOf(Repricing.Behavior.values());
        SubscriptionBooks changed = edit(null, null, new Repricing.Change(plan, Map.of(), behavior));
        story.add("  to " + plan.code() + " with " + behavior);
        if (behavior != Repricing.Behavior.NEXT_PERIOD) {
            cuts.add(now);
        }
        return changed;
    }

    private SubscriptionBooks edit(Cadence cadence, Long amount, Repricing.Change change) {
        return Editing.apply(books(), new Editing.Edit(null, cadence, amount, change, null), now);
    }

    /** On time or late, but only for time that is metered. */
    private SubscriptionBooks recordUsage() {
        SubscriptionBooks books = books();
        Optional<Period> open = Metering.soFar(books, now).stream()
                .map(it -> new Period(
                        books.subscription().usage().currentSince(),
                        it.usage().window().end()))
                .findFirst();
        if (open.isEmpty()) {
            return books;
        }
        Instant at = open.get().start().isAfter(now) ? open.get().start() : now;
        List<ClosedUsage> closed = new ArrayList<>(books.closedUsage());
        if (!closed.isEmpty() && chance(30)) {
            int index = random.nextInt(closed.size());
            ClosedUsage old = closed.get(index);
            closed.replaceAll(it -> it.group().equals(old.group()) ? it.withHasLateEvents(true) : it);
            at = old.period().start();
        }
        usage.add(new Usage(at, 1 + random.nextInt(200)));
        return books.withClosedUsage(closed);
    }

    private BigDecimal quantity(Component meter, Period period) {
        return BigDecimal.valueOf(usage.stream()
                .filter(event -> period.contains(event.at()))
                .mapToLong(Usage::quantity)
                .sum());
    }

    private void answerAttempts() {
        for (var next = awaited(); next.isPresent(); next = awaited()) {
            Payment attempt = next.get().underWay().orElseThrow();
            int roll = random.nextInt(100);
            boolean inDunning = books().subscription().dunning() != null
                    || next.get().followUp().dunning() != null;
            Outcome outcome = Outcome.paid("ch");
            if (roll < 4) {
                outcome = attempt.statusChecks() == 0 ? Outcome.unknown(null, "timeout") : Outcome.failed("bad_key");
            } else if (roll < 6) {
                outcome = Outcome.failed("bad_key");
            } else if (roll < (inDunning ? 60 : 15)) {
                outcome = Outcome.declined(null, roll == 6 ? Outcome.AUTHENTICATION_REQUIRED : "no", roll == 6);
            }
            story.add(now + "   " + attempt.kind() + " of " + attempt.amount() + " " + outcome.state());
            if (outcome.state() == Payment.State.PAID) {
                atGateway += attempt.kind() == Payment.Kind.CHARGE ? attempt.amount() : -attempt.amount();
            }
            all = all.answer(next.get().id(), attempt.id(), outcome, now).spendCredit(now);
        }
    }

    private Optional<Receivable> awaited() {
        return all.ledger().receivables().stream()
                .filter(it -> it.underWay().isPresent())
                .findFirst();
    }

    private CustomerBooks onRecentInvoice(Function<UUID, CustomerBooks> command) {
        List<Receivable> invoices = all.ledger().receivables();
        if (invoices.isEmpty()) {
            return all;
        }
        int index = invoices.size() - 1 - random.nextInt(Math.min(3, invoices.size()));
        story.add("  on invoice " + invoices.get(index).id());
        return command.apply(invoices.get(index).id());
    }

    private <T> SubscriptionBooks any(List<T> items, Function<T, SubscriptionBooks> command) {
        return items.isEmpty() ? books() : command.apply(items.get(random.nextInt(items.size())));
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
                        cycles,
                        List.of())
                : new Coupon(id(), "A", "A", false, null, oneOf(100L, 4000L), null, duration, cycles, List.of());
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
                List.of(METER, SEATS),
                0);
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
