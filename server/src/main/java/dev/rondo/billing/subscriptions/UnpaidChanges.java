package dev.rondo.billing.subscriptions;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.Refusal;
import dev.rondo.billing.invoicing.Discount;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.pricing.Price;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.receivables.Receivables;
import java.time.Instant;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a way back from a change of plan or seats until it is paid for, so that a declined upgrade doesn't cost the
 * customer the time that they had paid for already.
 */
final class UnpaidChanges {
    /** What a change's invoice may also carry, and is owed whatever becomes of the change. */
    private static final Set<Line.Type> OWED_ANYWAY = EnumSet.of(Line.Type.USAGE, Line.Type.ONE_OFF, Line.Type.CARRIED);

    private UnpaidChanges() {}

    /** A change builds only on one that is paid for or not invoiced yet, so there is never more than one way back. */
    static void requireNone(SubscriptionBooks books) {
        openInvoice(books).ifPresent(invoice -> {
            invoice.requireSettled();
            throw new Refusal(
                    Refusal.Reason.SUBSCRIPTION_NOT_MODIFIABLE,
                    "The invoice of this subscription's last change is not paid. Collect, credit or write it off first, or use next_period.");
        });
    }

    /** Remembers {@code before} in {@code after}, which has the lines of a change, unless an earlier state is remembered. */
    static SubscriptionBooks remember(SubscriptionBooks before, SubscriptionBooks after) {
        Subscription was = before.subscription();
        // Time that has come off an unpaid invoice can't be put back on it.
        if (before.invoices().stream()
                .anyMatch(it -> after.ledger().get(it.id()).waived() != it.waived())) {
            return after.change(it -> it.withFallback(null));
        }
        if (before.waiting().stream().anyMatch(it -> it.line().type() == Line.Type.PRORATION)) {
            return after;
        }
        var fallback = new Fallback(
                was.price(), was.schedule(), requireNonNull(was.cycle()), was.commitment(), was.discounts(), null);
        return after.change(it -> it.withFallback(fallback));
    }

    /** For an invoice, issued for time from {@code start}, that takes all the prorations that wait. */
    static Subscription billedOn(Subscription subscription, UUID invoiceId, Instant start) {
        Fallback fallback = subscription.fallback();
        if (fallback == null) {
            return subscription;
        }
        if (!fallback.cycle().period().end().isAfter(start)) {
            return subscription.withFallback(null);
        }
        if (fallback.invoiceId() != null) {
            return subscription;
        }
        // An invoice that is sent is never given up on.
        return subscription.withFallback(
                subscription.details().terms().sent() ? null : fallback.withInvoiceId(invoiceId));
    }

    /** Once the change's invoice is paid or forgiven, there is no going back. */
    static SubscriptionBooks forgetIfClosed(SubscriptionBooks books) {
        Fallback fallback = books.subscription().fallback();
        // A revival would open the invoice again.
        return fallback != null
                        && fallback.invoiceId() != null
                        && books.subscription().revival().isEmpty()
                        && openInvoice(books).isEmpty()
                ? books.change(it -> it.withFallback(null))
                : books;
    }

    /** Goes back as of {@code when}, and credits the change. Empty unless the period that it was made in still runs, and is paid. */
    static Optional<SubscriptionBooks> undo(SubscriptionBooks before, Instant when, Instant at) {
        Fallback fallback = before.subscription().fallback();
        Receivable invoice = openInvoice(before).orElse(null);
        if (fallback == null
                || invoice == null
                || !fallback.cycle().period().contains(when)
                || before.owes(fallback.cycle())) {
            return Optional.empty();
        }
        boolean renewed = before.subscription().cyclesInvoiced()
                > requireNonNullElse(invoice.invoice().cycle(), fallback.cycle().number());
        if (invoice.invoice().totalOf(line -> line.type().inAdvance()) <= 0) {
            // What was paid before covers the change, though no period after it. Only its invoice's other lines are
            // unpaid.
            return renewed ? Optional.empty() : Optional.of(before);
        }
        if (renewed && before.change(it -> it.withFallback(null)).periodWasPaid(when)) {
            return Optional.empty();
        }
        SubscriptionBooks books = before;
        for (Receivable open : before.toCharge()) {
            // After a change of cadence, further periods of the new plan may have been invoiced.
            if (open.equals(invoice)
                    || requireNonNullElse(open.invoice().cycle(), 0)
                            > fallback.cycle().number()) {
                books = books.post(
                        it -> Receivables.retract(it, open.id(), line -> !OWED_ANYWAY.contains(line.type()), at));
            }
        }
        return Optional.of(books.withSubscription(
                restored(Metering.switchTo(books, fallback.price().plan(), when), fallback)));
    }

    private static Subscription restored(Subscription subscription, Fallback fallback) {
        // A change of cadence began a cycle. Its number is taken, but it doesn't count towards the limit.
        int number = subscription.cyclesInvoiced();
        int wasted = number - fallback.cycle().number();
        Schedule now = subscription.schedule();
        Schedule schedule = fallback.schedule().withEndDate(now.endDate());
        if (now.ownLimit() || schedule.ownLimit()) {
            schedule = schedule.withOwnLimit(now.ownLimit())
                    .withCycleLimit(now.cycleLimit())
                    .under(fallback.price().plan(), schedule.cyclesBefore());
        }
        Subscription back = subscription
                .withPrice(fallback.price())
                .withPending(withSeatsUndone(subscription, fallback.price()))
                .withSchedule(schedule.notCounting(wasted))
                .withCycle(fallback.cycle().withNumber(number))
                .withFormerPlans(List.of())
                .withFallback(null);
        if (wasted == 0) {
            return back;
        }
        List<Discount> discounts = subscription.discounts().stream()
                .map(discount -> fallback.discounts().stream()
                        .filter(was -> was.id().equals(discount.id()))
                        .map(was -> was.withRemoved(discount.removed()))
                        .findFirst()
                        .orElse(discount))
                .toList();
        return Ending.followPeriod(back.withCommitment(fallback.commitment()).withDiscounts(discounts));
    }

    /** Seats that the change also set for a scheduled plan go back there too. */
    private static @Nullable PendingChange withSeatsUndone(Subscription subscription, Price paidFor) {
        PendingChange pending = subscription.pending();
        if (pending == null) {
            return null;
        }
        Map<String, Long> undone = new HashMap<>(paidFor.seats());
        undone.keySet()
                .removeIf(code -> !Objects.equals(
                        pending.price().seats().get(code),
                        subscription.price().seats().get(code)));
        return new PendingChange(pending.price().keepingSeats(undone), pending.cadence());
    }

    private static Optional<Receivable> openInvoice(SubscriptionBooks books) {
        return Optional.ofNullable(books.subscription().fallback())
                .map(Fallback::invoiceId)
                .flatMap(books.ledger()::find)
                .filter(Receivable::open);
    }
}
