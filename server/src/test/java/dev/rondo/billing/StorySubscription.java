package dev.rondo.billing;

import static dev.rondo.billing.Examples.at;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Component;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.pricing.Plan;
import dev.rondo.billing.receivables.Card;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.subscriptions.CardChanges;
import dev.rondo.billing.subscriptions.Charges;
import dev.rondo.billing.subscriptions.DunningRules;
import dev.rondo.billing.subscriptions.Editing;
import dev.rondo.billing.subscriptions.Ending;
import dev.rondo.billing.subscriptions.Forecast;
import dev.rondo.billing.subscriptions.Lifecycle;
import dev.rondo.billing.subscriptions.Repricing;
import dev.rondo.billing.subscriptions.Status;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.billing.subscriptions.SubscriptionBooks;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A subscription in a {@link Story}: what can be done to it, and how it stands now. */
public final class StorySubscription {
    private record Use(BigDecimal quantity, Instant at) {}

    private final Story story;
    private final UUID id;
    private final List<Use> usage = new ArrayList<>();

    StorySubscription(Story story, UUID id) {
        this.story = story;
        this.id = id;
    }

    /** Runs one of the rules' commands now, such as {@code Lifecycle::resume}. */
    public void act(BiFunction<SubscriptionBooks, Instant, SubscriptionBooks> command) {
        story.change(it -> it.change(id, books -> command.apply(books, story.now())));
    }

    public void edit(Editing.Edit edit) {
        act((books, now) -> Editing.apply(books, edit, now));
    }

    public void changePlan(Plan plan, Repricing.Behavior behavior) {
        edit(Editing.Edit.NOTHING.withChange(new Repricing.Change(plan, Map.of(), behavior)));
    }

    public void changeSeats(long number, Repricing.Behavior behavior) {
        edit(Editing.Edit.NOTHING.withChange(new Repricing.Change(null, Map.of("seats", number), behavior)));
    }

    public void changeCadence(Cadence cadence) {
        edit(Editing.Edit.NOTHING.withCadence(cadence));
    }

    public void changePlan(Plan plan, Map<String, Long> seats, Repricing.Behavior behavior) {
        edit(Editing.Edit.NOTHING.withChange(new Repricing.Change(plan, seats, behavior)));
    }

    public void changeAmount(long amount) {
        edit(Editing.Edit.NOTHING.withAmount(amount));
    }

    public void changeEnd(@Nullable String date, @Nullable Integer cycles) {
        edit(Editing.Edit.NOTHING.withEnd(new Editing.End(date == null ? null : at(date), cycles)));
    }

    public void cancelWithCredit() {
        act((books, now) -> Ending.cancelWithCredit(books, null, now));
    }

    public void cancelAt(String time, boolean prorate) {
        act((books, now) -> Ending.cancelAt(books, at(time), null, prorate, now));
    }

    public void switchCard(ScriptedCard script) {
        Card card = story.addCard(script);
        act((books, now) -> CardChanges.name(books, card, now));
    }

    public void retry() {
        act((books, now) -> DunningRules.retryNow(books, null, now));
    }

    public void retryWith(ScriptedCard script) {
        Card card = story.addCard(script);
        act((books, now) -> DunningRules.retryNow(books, card, now));
    }

    public void pause() {
        act((books, now) -> Lifecycle.pause(books, null, now));
    }

    public void pauseUntil(String time) {
        act((books, now) -> Lifecycle.pause(books, at(time), now));
    }

    public void cancel() {
        act((books, now) -> Ending.cancelNow(books, null, now));
    }

    public void cancelRevivably() {
        act((books, now) -> Ending.cancelRevivably(books, "asked", now));
    }

    public void cancelAtPeriodEnd() {
        act((books, now) -> Ending.cancelAtPeriodEnd(books, null, false, now));
    }

    @CanIgnoreReturnValue
    public UUID addCharge(long amount) {
        UUID chargeId = Examples.newId();
        act((books, now) -> Charges.add(books, chargeId, "Work", amount, now));
        return chargeId;
    }

    /** Records usage now. A story's plans have at most one meter. */
    public void use(double quantity) {
        use(quantity, story.now().toString());
    }

    /** Like the store, it marks a period that is already priced as having late events. */
    public void use(double quantity, String timestamp) {
        Instant stamped = at(timestamp);
        usage.add(new Use(BigDecimal.valueOf(quantity), stamped));
        act((books, now) -> books.withClosedUsage(books.closedUsage().stream()
                .map(it -> it.window().contains(stamped) ? it.withHasLateEvents(true) : it)
                .toList()));
    }

    public SubscriptionBooks books() {
        return story.books().at(id);
    }

    public Subscription get() {
        return books().subscription();
    }

    public Status status() {
        return get().status();
    }

    public @Nullable Instant endDate() {
        return Forecast.endDate(get(), books().zone());
    }

    public @Nullable Instant nextBillingDate() {
        return Forecast.nextBillingDate(get());
    }

    /** Oldest first. */
    public List<StoryInvoice> invoices() {
        return books().invoices().stream()
                .map(it -> new StoryInvoice(story, it.id()))
                .toList();
    }

    public StoryInvoice lastInvoice() {
        return new StoryInvoice(story, get().latestInvoiceId());
    }

    public List<Long> totals() {
        return books().invoices().stream().map(it -> it.invoice().total()).toList();
    }

    public List<String> invoiceDates() {
        return books().invoices().stream()
                .map(it -> story.dateOf(it.invoice().issuedAt()))
                .toList();
    }

    public List<Receivable.State> invoiceStates() {
        return books().invoices().stream().map(Receivable::state).toList();
    }

    BigDecimal reading(Component meter, Period period) {
        Stream<BigDecimal> quantities = usage.stream()
                .filter(it -> period.contains(it.at()))
                .sorted(Comparator.comparing(Use::at))
                .map(Use::quantity);
        return quantities.reduce(BigDecimal.ZERO, (earlier, later) -> switch (meter.aggregation()) {
            case SUM -> earlier.add(later);
            case MAX -> earlier.max(later);
            case LAST -> later;
        });
    }
}
