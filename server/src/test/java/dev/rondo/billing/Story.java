package dev.rondo.billing;

import static dev.rondo.billing.Examples.at;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.billing.invoicing.Draft;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.invoicing.Party;
import dev.rondo.billing.invoicing.PaymentTerms;
import dev.rondo.billing.invoicing.Seller;
import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.pricing.Plan;
import dev.rondo.billing.pricing.Price;
import dev.rondo.billing.pricing.ProcessingFee;
import dev.rondo.billing.receivables.Card;
import dev.rondo.billing.receivables.Credit;
import dev.rondo.billing.receivables.Credits;
import dev.rondo.billing.receivables.DunningPolicy;
import dev.rondo.billing.receivables.Ledger;
import dev.rondo.billing.receivables.OneOffs;
import dev.rondo.billing.receivables.Outcome;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Policy;
import dev.rondo.billing.receivables.PrepaidCredit;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.subscriptions.CardChanges;
import dev.rondo.billing.subscriptions.CustomerBooks;
import dev.rondo.billing.subscriptions.Details;
import dev.rondo.billing.subscriptions.Signup;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.billing.subscriptions.SubscriptionBooks;
import dev.rondo.billing.tax.TaxRate;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * One customer's books on a moving clock. It does in memory what the engine does around the rules: it takes the steps
 * that fall due, has the gateway answer every attempt, and lets credit pay what is open after every change.
 */
public final class Story {
    private static final long MINIMUM_CHARGE = 50;
    private static final int MAX_STEPS = 10_000;

    private final Map<UUID, ScriptedCard> scripts = new HashMap<>();
    private final Set<UUID> chargedCards = new HashSet<>();
    private ScriptedCard refunds = ScriptedCard.PAYS;
    private CustomerBooks books;
    private Instant now;

    private Story(Instant now, ZoneId zone) {
        this.now = now;
        var policy = new Policy(
                Seller.of(Party.of("Seller", null)),
                zone,
                DunningPolicy.DEFAULT,
                ProcessingFee.DEFAULT,
                currency -> MINIMUM_CHARGE);
        var ledger = new Ledger(
                Examples.newId(),
                Party.of("Buyer", null),
                null,
                Map.of(),
                List.of(),
                Credit.NONE,
                List.of(),
                policy,
                Examples::newId);
        books = new CustomerBooks(ledger, Map.of());
    }

    /** A customer whose card pays, of a merchant in UTC. */
    public static Story customerAt(String time) {
        return customerAt(time, ZoneOffset.UTC);
    }

    public static Story customerAt(String time, ZoneId zone) {
        var story = new Story(at(time), zone);
        story.addCard(ScriptedCard.PAYS);
        return story;
    }

    public static Story customerWithoutCardAt(String time) {
        return new Story(at(time), ZoneOffset.UTC);
    }

    /** The card becomes the default. Subscriptions that exist keep theirs. */
    @CanIgnoreReturnValue
    public Card addCard(ScriptedCard script) {
        var card = new Card(Examples.newId(), null, null, false, List.of());
        scripts.put(card.id(), script);
        post(it -> it.knowing(card).withDefaultCardId(card.id()));
        return card;
    }

    /** From now on the gateway answers a refund as it would a charge of this card. */
    public void answerRefundsAs(ScriptedCard script) {
        refunds = script;
    }

    /** As {@link #addCard}, but as the API does it: subscriptions follow the card, and dunning tries it. */
    public void newDefaultCard(ScriptedCard script) {
        Card card = addCard(script);
        change(it -> CardChanges.makeDefault(it, card, now));
        advanceTo(now.toString());
    }

    public void dunBy(DunningPolicy dunning) {
        Policy was = ledger().policy();
        post(it -> it.withPolicy(new Policy(was.seller(), was.zone(), dunning, was.fee(), was.minimumCharge())));
    }

    public void taxAt(TaxRate... rates) {
        sellAs(it -> it.withTaxRates(List.of(rates)));
    }

    public void sellAs(UnaryOperator<Seller> change) {
        Policy was = ledger().policy();
        post(it -> it.withPolicy(
                new Policy(change.apply(was.seller()), was.zone(), was.dunning(), was.fee(), was.minimumCharge())));
    }

    public void buyAs(UnaryOperator<Party> change) {
        post(it -> it.withBuyer(change.apply(it.buyer())));
    }

    public StoryInvoice sendInvoice(List<Line> lines) {
        return issue(Draft.oneOff("usd", lines, new PaymentTerms(14), now));
    }

    public void advanceTo(String time) {
        Instant target = at(time);
        assertThat(target).as("the clock only moves forward").isAfterOrEqualTo(now);
        for (int step = 0; step < MAX_STEPS; step++) {
            Optional<UUID> subject = books.subjects().stream()
                    .filter(id -> books.dueAt(id) != null && !books.dueAt(id).isAfter(target))
                    .min(Comparator.comparing(books::dueAt).thenComparing(Comparator.naturalOrder()));
            if (subject.isEmpty()) {
                now = target;
                return;
            }
            now = Collections.max(List.of(now, books.dueAt(subject.get())));
            change(it -> it.step(subject.get(), now));
        }
        throw new AssertionError("Steps are still due at " + now + " after " + MAX_STEPS + " of them");
    }

    @CanIgnoreReturnValue
    public StorySubscription subscribe(Plan plan) {
        return subscribe(plan, UnaryOperator.identity());
    }

    @CanIgnoreReturnValue
    public StorySubscription subscribe(Plan plan, UnaryOperator<Signup> options) {
        var details = new Details(PaymentTerms.AUTOMATIC, ledger().defaultCardId(), false, null, false, Map.of(), null);
        Subscription draft = options.apply(Signup.of(ledger().customerId(), Price.of(plan), details))
                .draft(Examples::newId, ledger().policy().zone(), now);
        var subscription = new StorySubscription(this, draft.id());
        change(it -> it.with(Signup.begin(
                new SubscriptionBooks(it.ledger(), draft, List.of(), List.of(), subscription::reading), now)));
        return subscription;
    }

    /** Issues a one-off invoice with a line for each amount, and charges the default card. */
    @CanIgnoreReturnValue
    public StoryInvoice chargeInvoice(long... amounts) {
        return oneOff(PaymentTerms.AUTOMATIC, amounts);
    }

    /** Sends a one-off invoice with a line for each amount, on 14 days' terms. */
    @CanIgnoreReturnValue
    public StoryInvoice sendInvoice(long... amounts) {
        return oneOff(new PaymentTerms(14), amounts);
    }

    public StoryInvoice sellCredit(long amount, long price, PaymentTerms terms) {
        var sale = new Invoice.CreditSale(Examples.newId(), amount, null, null);
        return issue(PrepaidCredit.draft(sale, new Money(price, "usd"), terms, now));
    }

    public void grant(long amount) {
        grant(new Money(amount, "usd"), null);
    }

    public void grantUntil(long amount, String expiry) {
        grant(new Money(amount, "usd"), at(expiry));
    }

    public void grant(Money money, @Nullable Instant expiry) {
        post(it -> Credits.grant(it, Examples.newId(), money, null, expiry, now));
    }

    public void takeBack(long amount) {
        post(it -> Credits.revoke(it, new Money(amount, "usd"), null, now));
    }

    /** In dollars. Credit that has expired counts until a step has removed it, so that a missing step shows. */
    public long credit() {
        return ledger().credit().balances().stream()
                .filter(it -> it.currency().equals("usd"))
                .mapToLong(Money::amount)
                .sum();
    }

    /** Each movement of the credit, such as "GRANTED 500". */
    public List<String> creditHistory() {
        return ledger().credit().movements().stream()
                .map(it -> it.type() + " " + it.amount())
                .toList();
    }

    public List<String> eventTypes() {
        return ledger().events().stream().map(event -> event.type().wireName()).toList();
    }

    public Ledger ledger() {
        return books.ledger();
    }

    public Instant now() {
        return now;
    }

    CustomerBooks books() {
        return books;
    }

    String dateOf(Instant instant) {
        return LocalDate.ofInstant(instant, ledger().policy().zone()).toString();
    }

    void change(UnaryOperator<CustomerBooks> change) {
        books = change.apply(books).spendCredit(now);
        for (Receivable receivable : ledger().receivables()) {
            Optional<Payment> attempt = receivable.underWay().filter(Payment::awaited);
            if (attempt.isPresent()) {
                change(it -> it.answer(receivable.id(), attempt.get().id(), outcomeOf(attempt.get()), now));
                return;
            }
        }
    }

    private Outcome outcomeOf(Payment attempt) {
        return attempt.kind() == Payment.Kind.REFUND
                ? refunds.outcome(true)
                : scripts.get(attempt.cardId()).outcome(chargedCards.add(attempt.cardId()));
    }

    private void post(UnaryOperator<Ledger> change) {
        change(it -> it.post(change));
    }

    private StoryInvoice oneOff(PaymentTerms terms, long... amounts) {
        List<Line> lines = LongStream.of(amounts)
                .mapToObj(amount -> Line.of(Line.Type.ONE_OFF, "Work", amount, new Period(now, now)))
                .toList();
        return issue(Draft.oneOff("usd", lines, terms, now));
    }

    private StoryInvoice issue(Draft draft) {
        UUID id = Examples.newId();
        post(it -> OneOffs.issue(it, id, draft, now));
        return new StoryInvoice(this, id);
    }
}
