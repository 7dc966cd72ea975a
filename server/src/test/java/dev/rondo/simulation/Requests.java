package dev.rondo.simulation;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.Refusal;
import dev.rondo.billing.invoicing.Draft;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.invoicing.PaymentTerms;
import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.receivables.Card;
import dev.rondo.billing.receivables.CreditNotes;
import dev.rondo.billing.receivables.Credits;
import dev.rondo.billing.receivables.Ledger;
import dev.rondo.billing.receivables.OneOffs;
import dev.rondo.billing.receivables.Payments;
import dev.rondo.billing.receivables.PrepaidCredit;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.receivables.Receivables;
import dev.rondo.billing.subscriptions.CardChanges;
import dev.rondo.billing.subscriptions.Charges;
import dev.rondo.billing.subscriptions.CustomerBooks;
import dev.rondo.billing.subscriptions.Details;
import dev.rondo.billing.subscriptions.Discounts;
import dev.rondo.billing.subscriptions.DunningRules;
import dev.rondo.billing.subscriptions.Editing;
import dev.rondo.billing.subscriptions.Ending;
import dev.rondo.billing.subscriptions.Lifecycle;
import dev.rondo.billing.subscriptions.Repricing;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.billing.subscriptions.SubscriptionBooks;
import dev.rondo.billing.subscriptions.Trials;
import dev.rondo.simulation.story.Catalog;
import dev.rondo.simulation.story.Command;
import dev.rondo.simulation.story.Command.Act;
import dev.rondo.simulation.story.Command.Cancel;
import dev.rondo.simulation.story.Command.Change;
import dev.rondo.simulation.story.Command.Extra;
import dev.rondo.simulation.story.Command.Hold;
import dev.rondo.simulation.story.Command.OnInvoice;
import dev.rondo.simulation.story.PlanSpec;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Puts one of a story's commands to the rules, as the API would. A refusal is thrown, and changes nothing. */
final class Requests {
    private final World world;
    private final Store store;
    private final Subscription subscription;
    private final Instant now;

    Requests(World world) {
        this.world = world;
        this.store = world.store;
        this.subscription = store.subscription;
        this.now = world.now;
    }

    Saved make(Command command) {
        Editing.Edit edit = Editing.Edit.NOTHING;
        Editing.End end = Editing.End.of(subscription.schedule());
        if (command instanceof Change change) {
            return edit(edit.withChange(change(change)).withAmount(change.amount()));
        } else if (command instanceof Command.SetAmount set) {
            return edit(edit.withAmount(set.amount()));
        } else if (command instanceof Command.SetInterval set) {
            return edit(edit.withCadence(Specs.cadence(set.interval())));
        } else if (command instanceof Command.SetEndDate set) {
            return edit(edit.withEnd(new Editing.End(after(set.ahead()), end.cycles())));
        } else if (command instanceof Command.SetCycles set) {
            return edit(edit.withEnd(new Editing.End(end.date(), set.cycles())));
        } else if (command instanceof Cancel cancel) {
            return onSubscription(books -> cancel(books, cancel));
        } else if (command instanceof Hold hold) {
            return onSubscription(books -> switch (hold.what()) {
                case PAUSE -> Lifecycle.pause(books, after(hold.time()), now);
                case PAUSE_DUNNING -> DunningRules.pause(books, after(hold.time()), now);
                case EXTEND_THE_TRIAL -> Trials.extend(books, after(hold.time()), now);
            });
        } else if (command instanceof Command.AddCoupon add) {
            return onSubscription(books -> Discounts.add(books, Specs.coupon(add.coupon(), store.newId()), now));
        } else if (command instanceof Command.RemoveCoupon remove) {
            return onSubscription(books -> Discounts.remove(books, at(subscription.discounts(), remove.index()), now));
        } else if (command instanceof Command.Use use) {
            Instant stamp = use.ago().isZero() ? null : now.minus(use.ago()).plusMillis(500);
            store.usage.record(subscription, use.meter(), use.quantity(), stamp, now);
            return nothing();
        } else if (command instanceof OnInvoice on) {
            return onInvoice(on, at(store.invoices, store.invoices.size() - 1 - on.back()));
        } else if (command instanceof Extra extra) {
            return extra(extra);
        }
        return act((Act) command);
    }

    private Repricing.Change change(Change change) {
        PlanSpec plan = change.latestPrices()
                ? Catalog.named(subscription.price().plan().code())
                : change.plan();
        return new Repricing.Change(
                plan == null ? null : Specs.plan(plan.dearer(world.priceRises), store.opening),
                change.seats(),
                Repricing.Behavior.valueOf(change.settling().name()),
                change.latestPrices());
    }

    private SubscriptionBooks cancel(SubscriptionBooks books, Cancel cancel) {
        return switch (cancel.when()) {
            case NOW ->
                cancel.prorate() ? Ending.cancelWithCredit(books, null, now) : Ending.cancelNow(books, null, now);
            case NOW_BY_THE_CANCEL_ACTION -> Ending.cancelRevivably(books, "cancel", now);
            case AT_PERIOD_END -> Ending.cancelAtPeriodEnd(books, null, false, now);
            case AT_PERIOD_END_FOR_GOOD -> Ending.cancelAtPeriodEnd(books, null, true, now);
            case AFTER -> Ending.cancelAt(books, after(cancel.ahead()), null, cancel.prorate(), now);
        };
    }

    private Saved act(Act act) {
        Details details = subscription.details();
        return switch (act) {
            case RESUME -> onSubscription(books -> Lifecycle.resume(books, now));
            case ACTIVATE -> onSubscription(books -> Lifecycle.activate(books, now));
            case REACTIVATE -> onSubscription(books -> Lifecycle.reactivate(books, now));
            case END_THE_TRIAL -> onSubscription(books -> Trials.endNow(books, now));
            case RESUME_DUNNING -> onSubscription(books -> DunningRules.resume(books, now));
            case RETRY_PAYMENT -> onSubscription(books -> DunningRules.retryNow(books, null, now));
            case RETRY_WITH_A_NEW_CARD -> onSubscription(books -> DunningRules.retryNow(books, store.newCard(), now));
            case ADD_A_NEW_DEFAULT_CARD -> {
                Set<UUID> subjects = new HashSet<>(store.subjectsOwing());
                subjects.add(subscription.id());
                yield store.change(
                        new Store.Load(subjects, null, true),
                        now,
                        books -> CardChanges.makeDefault(books, store.newCard(), now));
            }
            case GIVE_IT_A_NEW_CARD -> {
                Card card = store.newCard();
                yield onSubscription(books -> Editing.apply(
                        books.post(it -> it.knowing(card)),
                        Editing.Edit.NOTHING.withDetails(
                                details.withCardId(card.id()).withCardNamed(true)),
                        now));
            }
            case FOLLOW_THE_DEFAULT_CARD ->
                edit(details.withCardId(store.defaultCardId).withCardNamed(false));
            case SEND_INVOICES -> edit(details.withTerms(new PaymentTerms(14)));
            case CHARGE_AUTOMATICALLY -> edit(details.withTerms(PaymentTerms.AUTOMATIC));
            case RAISE_THE_CATALOGS_PRICES -> {
                world.priceRises++;
                yield nothing();
            }
        };
    }

    private Saved onInvoice(OnInvoice on, Receivable invoice) {
        UUID id = invoice.id();
        var load = new Store.Load(Set.of(invoice.invoice().subjectId()), id, true);
        Saved saved = store.change(load, now, books -> switch (on.what()) {
            case REFUND -> books.refund(id, on.amount(), now);
            case VOID -> books.post(id, it -> Receivables.voidByHand(it, id, now), now);
            case WRITE_OFF -> books.post(id, it -> Receivables.writeOffByHand(it, id, now), now);
            case COLLECT -> books.collect(id, null, now);
            case COLLECT_WITH_A_NEW_CARD -> books.collect(id, store.newCard(), now);
            case RECORD_A_PAYMENT_OF ->
                books.post(id, it -> Payments.receive(it, id, on.amount(), null, now, now), now);
            case CREDIT -> creditNote(books, on, invoice, CreditNotes.Settle.CREDIT);
            case CREDIT_AND_REFUND -> creditNote(books, on, invoice, CreditNotes.Settle.REFUND);
            case CREDIT_AND_PAY_BACK_ELSEWHERE -> creditNote(books, on, invoice, CreditNotes.Settle.ELSEWHERE);
        });
        if (on.what() == OnInvoice.What.RECORD_A_PAYMENT_OF) {
            world.atBank += requireNonNullElse(on.amount(), invoice.amountDue());
        }
        // What counts as refunded before the gateway has answered went through the bank.
        world.atBank -= store.invoice(id).amountRefunded() - invoice.amountRefunded();
        return saved;
    }

    private CustomerBooks creditNote(CustomerBooks books, OnInvoice on, Receivable invoice, CreditNotes.Settle settle) {
        List<CreditNotes.Wanted> lines = Stream.ofNullable(on.line())
                .map(line -> new Line.Ref(
                        invoice.id(), line % invoice.invoice().lines().size()))
                .map(line -> new CreditNotes.Wanted(line.id(), on.amount()))
                .toList();
        var request = new CreditNotes.Request(store.newId(), invoice.id(), lines, null, settle);
        return books.post(invoice.id(), it -> CreditNotes.issue(it, request, now), now);
    }

    private Saved extra(Extra extra) {
        UUID id = store.newId();
        var money = new Money(extra.amount(), "usd");
        PaymentTerms terms = extra.sent() ? PaymentTerms.NET_30 : PaymentTerms.AUTOMATIC;
        Instant expiry = after(extra.expiresAfter());
        return switch (extra.what()) {
            case ADD_A_CHARGE -> onSubscription(books -> Charges.add(books, id, "Extra", extra.amount(), now));
            case ISSUE_A_ONE_OFF_INVOICE -> {
                var line = Line.of(Line.Type.ONE_OFF, "Work", extra.amount(), new Period(now, now));
                yield onCustomer(it -> OneOffs.issue(it, id, Draft.oneOff("usd", List.of(line), terms, now), now));
            }
            case SELL_CREDIT -> {
                var sale = new Invoice.CreditSale(store.newId(), extra.amount() * 5 / 4, null, expiry);
                yield onCustomer(it -> OneOffs.issue(it, id, PrepaidCredit.draft(sale, money, terms, now), now));
            }
            case GRANT_CREDIT -> onCustomer(it -> Credits.grant(it, id, money, null, expiry, now));
            case TAKE_BACK_CREDIT -> onCustomer(it -> Credits.revoke(it, money, null, now));
        };
    }

    private Saved edit(Details details) {
        return edit(Editing.Edit.NOTHING.withDetails(details));
    }

    private Saved edit(Editing.Edit edit) {
        return onSubscription(books -> Editing.apply(books, edit, now));
    }

    private Saved onSubscription(UnaryOperator<SubscriptionBooks> command) {
        return store.change(store.commandOn(subscription.id()), now, books -> books.change(subscription.id(), command));
    }

    private Saved onCustomer(UnaryOperator<Ledger> command) {
        return store.change(store.commandOn(Store.CUSTOMER), now, books -> books.post(command));
    }

    private Saved nothing() {
        return new Saved(subscription, store.waiting, List.of(), List.of(), List.of());
    }

    private Instant after(Duration time) {
        return time == null ? null : now.plus(time);
    }

    private static <T> T at(List<T> items, int index) {
        if (index < 0 || index >= items.size()) {
            throw Refusal.invalid("id", "names nothing");
        }
        return items.get(index);
    }
}
