package dev.rondo.delivery.mail;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.subscriptions.Commitment;
import dev.rondo.billing.subscriptions.Cycle;
import dev.rondo.billing.subscriptions.Forecast;
import dev.rondo.billing.subscriptions.Status;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.db.Transaction;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.links.Links;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.receivables.Invoices;
import dev.rondo.store.subscriptions.Subscriptions;
import dev.rondo.v1.EmailKind;
import dev.rondo.v1.Notice;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The messages that the passing of time calls for. They are worked out from how things stand now, so one whose cause has gone is
 * never sent. The leads fit the card networks' rules and California's.
 */
final class Reminders {
    private static final Duration BEFORE_TRIAL_END = Duration.ofDays(7);
    private static final Duration BEFORE_RENEWAL = Duration.ofDays(21);
    private static final Duration BEFORE_PRICE_CHANGE = Duration.ofDays(30);
    private static final Duration BEFORE_CARD_EXPIRY = Duration.ofDays(30);
    private static final Duration LONG_PERIOD = Duration.ofDays(180);
    private static final int LONG_TERM_MONTHS = 6;
    private static final List<Integer> OVERDUE_DAYS = List.of(0, 7, 14, 30);

    /**
     * A message and its time.
     *
     * @param pricedAt the start of the period whose price it must name; null if it has its amount
     */
    record Reminder(
            UUID subjectId,
            Instant from,
            Letter letter,
            @Nullable Instant pricedAt) {}

    private final Links links;

    Reminders(Links links) {
        this.links = links;
    }

    /** All that are due or lie ahead for these subscriptions and invoices. The transaction must be a snapshot. */
    List<Reminder> of(Transaction transaction, Merchant merchant, Set<UUID> subjectIds) {
        List<Subscription> subscriptions = Subscriptions.find(transaction, merchant.id(), subjectIds).stream()
                .map(Subscriptions::read)
                .toList();
        Map<UUID, Cards.OnFile> cards = Cards.find(
                transaction,
                merchant.id(),
                subscriptions.stream()
                        .flatMap(it -> Stream.ofNullable(it.details().cardId()))
                        .distinct()
                        .toList());
        Map<UUID, Invoice> openingInvoices = Invoices.documents(
                transaction,
                merchant.id(),
                subscriptions.stream()
                        .flatMap(it -> Stream.ofNullable(it.cycle()))
                        .flatMap(it -> Stream.ofNullable(it.invoiceId()))
                        .toList());
        List<Reminder> reminders = new ArrayList<>();
        Set<UUID> invoiceIds = new HashSet<>(subjectIds);
        for (Subscription subscription : subscriptions) {
            invoiceIds.remove(subscription.id());
            Instant next = Forecast.nextBillingDate(subscription);
            if (next != null && next.isAfter(merchant.now())) {
                UUID cardId = subscription.details().cardId();
                addAhead(reminders, subscription, next);
                feeChanged(merchant, subscription, openingInvoices, next).ifPresent(reminders::add);
                Optional.ofNullable(cardId == null ? null : cards.get(cardId))
                        .flatMap(card -> cardExpiring(merchant, subscription, card, next))
                        .ifPresent(reminders::add);
            }
        }
        Invoices.find(transaction, merchant.id(), invoiceIds).stream()
                .filter(it -> it.open() && it.followUp().overdue())
                .forEach(it -> addOverdue(reminders, merchant, it));
        return reminders;
    }

    private static void addAhead(List<Reminder> reminders, Subscription subscription, Instant next) {
        Cycle cycle = subscription.cycle();
        if (subscription.status() == Status.TRIALING && cycle == null) {
            Notice.Builder notice = notice(EmailKind.EMAIL_KIND_TRIAL_ENDING, subscription, next);
            boolean noCard = subscription.details().cardId() == null
                    && !subscription.details().terms().sent();
            reminders.add(ahead(
                    subscription,
                    BEFORE_TRIAL_END,
                    next,
                    "",
                    noCard ? notice.setVariant(Notice.Variant.VARIANT_NO_CARD) : notice));
        }
        if (cycle == null) {
            return;
        }
        Commitment commitment = subscription.commitment();
        boolean longTermRenews = commitment != null
                && commitment.terms().autoRenew()
                && commitment.terms().months() >= LONG_TERM_MONTHS
                && commitment.term().end().equals(next);
        if (longTermRenews || cycle.whole().seconds() >= LONG_PERIOD.toSeconds()) {
            reminders.add(ahead(
                    subscription,
                    BEFORE_RENEWAL,
                    next,
                    "",
                    notice(EmailKind.EMAIL_KIND_RENEWAL_AHEAD, subscription, next)));
        }
        BigDecimal price = subscription.nextPrice().total(1);
        if (price.compareTo(subscription.runningPrice().total(1)) != 0) {
            reminders.add(ahead(
                    subscription,
                    BEFORE_PRICE_CHANGE,
                    next,
                    " " + Inputs.decimalText(price),
                    notice(EmailKind.EMAIL_KIND_PRICE_CHANGE, subscription, next)));
        }
    }

    /** The same plan has another fee than the invoice that began the period shows. */
    private static Optional<Reminder> feeChanged(
            Merchant merchant, Subscription subscription, Map<UUID, Invoice> invoices, Instant next) {
        Cycle cycle = subscription.cycle();
        UUID planId = subscription.price().plan().id();
        if (cycle == null
                || !cycle.period().equals(cycle.whole())
                || subscription.formerPlans().stream()
                        .anyMatch(it -> !it.price().plan().id().equals(planId))) {
            return Optional.empty();
        }
        long fee = subscription.runningPrice().amount();
        var notice = notice(EmailKind.EMAIL_KIND_PRICE_CHANGE, subscription, next)
                .setVariant(Notice.Variant.VARIANT_IN_FORCE);
        return Optional.ofNullable(cycle.invoiceId())
                .map(invoices::get)
                .filter(invoice -> invoice.lines().stream()
                        .anyMatch(line -> line.type() == Line.Type.RECURRING
                                && line.period().equals(cycle.period())
                                && line.amount() != fee * cycle.multiple()))
                .map(invoice -> new Reminder(
                        subscription.id(),
                        merchant.now(),
                        Letter.to(subscription.customerId(), invoice.id() + " " + fee, notice),
                        next));
    }

    /** Only a card that will have expired by its next charge is worth a message. */
    private static Optional<Reminder> cardExpiring(
            Merchant merchant, Subscription subscription, Cards.OnFile card, Instant next) {
        YearMonth expiry = card.stored().expiry();
        if (expiry == null || subscription.details().terms().sent()) {
            return Optional.empty();
        }
        Instant end =
                expiry.plusMonths(1).atDay(1).atStartOfDay(merchant.zone()).toInstant();
        var notice = Notice.newBuilder()
                .setKind(EmailKind.EMAIL_KIND_CARD_EXPIRING)
                .setTopic(requireNonNullElse(card.stored().lastFour(), ""))
                .setDate(Replies.time(end.minusSeconds(1)));
        return end.isAfter(next)
                ? Optional.empty()
                : Optional.of(new Reminder(
                        subscription.id(),
                        end.minus(BEFORE_CARD_EXPIRY),
                        Letter.to(subscription.customerId(), card.card().id() + " " + expiry, notice),
                        null));
    }

    /** Of the reminders whose days have passed, only the latest is sent. */
    private void addOverdue(List<Reminder> reminders, Merchant merchant, Receivable receivable) {
        var invoice = receivable.invoice();
        Instant dueAt = requireNonNull(invoice.dueAt());
        long late = Duration.between(dueAt, merchant.now()).toDays();
        int latest = OVERDUE_DAYS.stream().filter(days -> days <= late).reduce(0, Math::max);
        var notice = Notice.newBuilder()
                .setKind(EmailKind.EMAIL_KIND_OVERDUE)
                .setTopic(invoice.letterhead().prefix() + invoice.number())
                .setAmount(receivable.amountDue())
                .setCurrency(invoice.currency())
                .setDate(Replies.time(dueAt))
                .setUrl(links.url(merchant, Links.Kind.INVOICE, invoice.id()));
        OVERDUE_DAYS.stream()
                .filter(days -> days >= latest)
                .forEach(days -> reminders.add(new Reminder(
                        invoice.id(),
                        dueAt.plus(Duration.ofDays(days)),
                        Letter.to(invoice.customerId(), invoice.id() + " " + days, notice)
                                .withInvoice(invoice.id()),
                        null)));
    }

    private static Reminder ahead(
            Subscription subscription, Duration lead, Instant next, String detail, Notice.Builder notice) {
        return new Reminder(
                subscription.id(),
                next.minus(lead),
                Letter.to(subscription.customerId(), subscription.id() + " " + next + detail, notice),
                next);
    }

    private static Notice.Builder notice(EmailKind kind, Subscription subscription, Instant next) {
        return Notice.newBuilder()
                .setKind(kind)
                .setTopic(subscription.nextPrice().plan().name())
                .setCurrency(subscription.currency())
                .setDate(Replies.time(next));
    }
}
