package dev.rondo.simulation;

import dev.rondo.billing.EventType;
import dev.rondo.billing.Refusal;
import dev.rondo.billing.journal.Account;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.subscriptions.Signup;
import dev.rondo.billing.subscriptions.Status;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.simulation.model.Expectations;
import dev.rondo.simulation.model.Model;
import dev.rondo.simulation.model.Tally.Kind;
import dev.rondo.simulation.story.Answer;
import dev.rondo.simulation.story.Command;
import dev.rondo.simulation.story.Command.Act;
import dev.rondo.simulation.story.Command.Cancel;
import dev.rondo.simulation.story.Command.Change;
import dev.rondo.simulation.story.Command.OnInvoice;
import dev.rondo.simulation.story.Move;
import dev.rondo.simulation.story.Opening;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/** One story as it is lived: plays each move, keeps the model in step, and has all that is saved checked. */
final class Life {
    final World world;

    private final Store store;
    private final Coverage coverage;
    private final Opening opening;
    private final Model model;
    private final Comparison comparison;
    private final Arrears arrears;
    private final MoneyBack moneyBack;
    private final Documents documents;
    private final Accountant accountant;
    private final TaxInspector inspector;
    private Instant countedUntil;

    Life(Opening opening, Coverage coverage) {
        this.opening = opening;
        this.coverage = coverage;
        store = new Store(opening);
        world = new World(store, opening.at(), this::happened);
        model = new Model(opening);
        comparison = new Comparison(model, coverage);
        arrears = new Arrears(store, model, coverage);
        moneyBack = new MoneyBack(world);
        documents = new Documents(store);
        accountant = new Accountant(world);
        inspector = new TaxInspector(store);
        countedUntil = opening.at();
    }

    /** Returns false if the rules refuse to create the subscription. */
    boolean begin() {
        store.defaultCardId =
                opening.has(Opening.Flag.NO_CARD) ? null : store.newCard().id();
        Saved saved;
        try {
            Signup signup = Specs.signup(opening, Store.CUSTOMER, store.defaultCardId, store::newId);
            saved = store.create(signup.draft(store::newId, opening.zone(), world.now), world.now);
        } catch (Refusal refusal) {
            return false;
        }
        check(saved);
        world.gatewayWillSay(Stream.concat(
                        opening.all(Opening.FirstAnswer.class).map(Opening.FirstAnswer::answer), Stream.of(Answer.PAYS))
                .toList());
        world.runUntil(world.now);
        return true;
    }

    void play(Move move) {
        coverage.moves++;
        world.gatewayWillSay(move.answers());
        if (move.command() instanceof Command.Wait wait) {
            documents.preview();
            Instant target = wait.time() == null ? model.periodEnd() : world.now.plus(wait.time());
            world.runUntil(target.isAfter(world.now) ? target : world.now);
            compare();
            documents.checkPreview(world.behind() ? Instant.MIN : world.now);
        } else {
            if (world.behind()) {
                world.runUntil(world.now);
            }
            if (!world.behind()) {
                request(move.command());
                world.runUntil(world.now);
            }
        }
        countTime(store.subscription);
    }

    void close() {
        accountant.close();
    }

    private void request(Command command) {
        Expectations expectations = model.expectations();
        if (command instanceof Command.ThereAndBack both) {
            if (expectations.keepsCadence(both.change()) && ThereAndBack.check(world, both.change())) {
                coverage.saw("there and back");
            }
            return;
        }
        boolean cuts = command instanceof Change change && !expectations.keepsCadence(change);
        Optional<Boolean> forbidden = expectations.breaksCommitment(command, world.now);
        boolean underWay =
                store.unsettled().stream().anyMatch(it -> it.underWay().isPresent());
        Saved saved;
        try {
            saved = new Requests(world).make(command);
        } catch (Refusal refusal) {
            Law.A_REQUEST_DOES_WHAT_IT_SAYS.require(
                    refusal.reason() != Refusal.Reason.COMMITMENT_ACTIVE || forbidden.orElse(true),
                    "it keeps the commitment, and is refused: {}",
                    refusal.getMessage());
            return;
        }
        if (cuts) {
            documents.allowCutAt(world.now);
        }
        coverage.saw(underWay ? "a command during a payment" : Coverage.kindOf(command));
        if (store.subscription.status() != Status.FAILED) {
            String objection = expectations.objection(command);
            Law.A_REQUEST_DOES_WHAT_IT_SAYS.require(objection == null, "it is accepted, though {}", objection);
            Law.A_COMMITMENT_IS_OWED.require(!forbidden.orElse(false), "it is accepted, and breaks the commitment");
            accepted(command, saved, command instanceof Change change && expectations.asksForNoMore(change));
        }
        check(saved);
        if (command == Act.ADD_A_NEW_DEFAULT_CARD || command == Act.GIVE_IT_A_NEW_CARD) {
            requireNewCardTried(saved.was(), underWay, command == Act.ADD_A_NEW_DEFAULT_CARD);
        }
    }

    private void accepted(Command command, Saved saved, boolean asksForNoMore) {
        Instant now = world.now;
        Command meant = command;
        if (command instanceof Change change && change.settling() != Command.Settling.NEXT_PERIOD) {
            arrears.beforeChange(saved, now);
        } else if (command == Act.RESUME || command == Act.ACTIVATE) {
            arrears.beforeGoingOn(saved, now);
        } else if (command instanceof OnInvoice on && on.what() == OnInvoice.What.WRITE_OFF) {
            arrears.forgive(saved.invoices().get(0).after().id());
        } else if (command instanceof Cancel cancel
                && cancel.when().name().startsWith("AT_PERIOD_END")
                && saved.was().dunning() != null
                && store.subscription.status().ended()) {
            arrears.requireNoPaidTimeLeft(saved, now);
            meant = new Cancel(Cancel.When.NOW, null, false);
        }
        model.apply(meant, now);
        if (!(command instanceof OnInvoice)) {
            comparison.billed.add(saved, store.waiting);
        }
        long charged = comparison.billed.amount(Kind.PRORATION) + comparison.billed.amount(Kind.LIST_PRICE);
        Law.LESS_NEVER_COSTS_MORE.require(!asksForNoMore || charged <= 0, "the change charges {}", charged);
    }

    private void requireNewCardTried(Subscription was, boolean underWay, boolean asDefault) {
        if (was.dunning() != null && !was.dunning().paused() && !underWay) {
            UUID cardId = asDefault
                    ? store.defaultCardId
                    : store.subscription.details().cardId();
            World fork = world.fork();
            fork.runUntil(fork.now);
            Subscription is = fork.store.subscription;
            boolean paid = fork.store.invoices.stream()
                    .filter(it -> it.invoice().subscriptionId() != null)
                    .anyMatch(it -> it.cardPayment().map(Payment::cardId).equals(Optional.of(cardId)));
            Law.A_REQUEST_DOES_WHAT_IT_SAYS.require(
                    is.dunning() == null && (!paid || cardId.equals(is.details().cardId())),
                    "a new card that would pay leaves it in dunning, or is not kept");
            coverage.saw("a new card in dunning");
        }
    }

    private void happened(Saved saved, Instant due) {
        if (due != null && saved.was().status() != Status.FAILED) {
            boolean mayRenew = mayRenew(saved.was());
            model.advanceTo(mayRenew ? due.minusSeconds(1) : due, mayRenew);
            if (saved.has(EventType.DUNNING_EXHAUSTED) && !saved.was().status().ended()) {
                arrears.gaveUp(saved, world.now);
                documents.allowCutAt(world.now);
            }
            if (saved.has(EventType.CANCELLED)
                    && store.unsettled().stream()
                            .anyMatch(it -> it.underWay().isPresent()
                                    && !it.invoice().issuedAt().equals(world.now))) {
                model.doubtWhatWasBilled();
            }
        }
        comparison.billed.add(saved, store.waiting);
        check(saved);
    }

    private void check(Saved saved) {
        if (saved.was() == null) {
            comparison.billed.add(saved, store.waiting);
        } else {
            countTime(saved.was());
        }
        saved.events().forEach(event -> coverage.events.add(event.type()));
        arrears.saved(saved, world.now);
        moneyBack.check(saved);
        documents.check(saved, world.now);
        accountant.check(saved);
        inspector.check(saved, accountant.balance(Account.TAX));
        compare();
    }

    /** A subscription whose first charge is declined never began, which leaves nothing for the model to say. */
    private void compare() {
        Instant due = store.agenda.get(store.subscription.id());
        if ((due == null || due.isAfter(world.now)) && store.subscription.status() != Status.FAILED) {
            model.advanceTo(world.now, mayRenew(store.subscription));
            arrears.check();
            comparison.check(store.subscription, opening.zone());
        }
    }

    private void countTime(Subscription meanwhile) {
        coverage.seconds += meanwhile.status().ended() ? 0 : world.now.getEpochSecond() - countedUntil.getEpochSecond();
        countedUntil = world.now;
    }

    private static boolean mayRenew(Subscription subscription) {
        return subscription.status() != Status.PENDING_ACTIVATION || subscription.cycle() == null;
    }
}
