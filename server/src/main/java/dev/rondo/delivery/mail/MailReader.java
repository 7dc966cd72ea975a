package dev.rondo.delivery.mail;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.EventType;
import dev.rondo.db.Database;
import dev.rondo.db.schema.tables.records.MailCursorRecord;
import dev.rondo.engine.Bookkeeper;
import dev.rondo.platform.threads.Background;
import dev.rondo.platform.threads.Chore;
import dev.rondo.store.Rows;
import dev.rondo.store.events.Events;
import dev.rondo.store.events.LoggedEvent;
import dev.rondo.store.links.Links;
import dev.rondo.store.mail.EmailRows;
import dev.rondo.store.mail.MailCursors;
import dev.rondo.store.mail.ReminderRows;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.subscriptions.Subscriptions;
import dev.rondo.v1.EmailKind;
import dev.rondo.v1.Event;
import dev.rondo.wire.Ids;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.BinaryOperator;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Follows each merchant's event log and reminders, and stores the messages that they call for. A batch is worked out with no
 * lock held, and is stored only if no other node has moved the cursor meanwhile.
 */
public final class MailReader {
    private static final Logger LOG = LoggerFactory.getLogger(MailReader.class);
    private static final int BATCH = 200;

    private final Database database;
    private final Merchants merchants;
    private final Letters letters;
    private final NextInvoices nextInvoices;
    private final EventLetters eventLetters;
    private final Reminders reminders;

    public MailReader(Database database, Merchants merchants, Bookkeeper keeper, Links links, Letters letters) {
        this.database = database;
        this.merchants = merchants;
        this.letters = letters;
        this.nextInvoices = new NextInvoices(database, keeper);
        this.eventLetters = new EventLetters(database, links, nextInvoices);
        this.reminders = new Reminders(links);
    }

    public Background chore() {
        return new Chore(
                "mail-reader",
                2,
                () -> database.autoCommit(
                        transaction -> MailCursors.merchantsWithWork(transaction, merchants.realNow())),
                this::readOn);
    }

    /** Returns when all that is called for by now is stored. */
    public void catchUp(UUID merchantId) {
        for (boolean more = true; more; ) {
            more = readOn(merchantId);
        }
    }

    private boolean readOn(UUID merchantId) {
        MailCursorRecord cursor = database.autoCommit(transaction -> MailCursors.of(transaction, merchantId));
        if (!cursor.getEnabled()) {
            return false;
        }
        Merchant merchant = merchants.get(database, merchantId);
        long through = Math.min(
                cursor.getLastSequence() + BATCH,
                database.autoCommit(transaction -> Events.last(transaction, merchantId)));
        List<Event> events = database
                .autoCommit(transaction -> Events.between(transaction, merchantId, cursor.getLastSequence(), through))
                .stream()
                .map(LoggedEvent::message)
                .toList();
        List<UUID> unseen = cursor.getUnseenAfter() == null
                ? List.of()
                : database.autoCommit(
                        transaction -> Subscriptions.idsAfter(transaction, merchantId, cursor.getUnseenAfter(), BATCH));
        Set<UUID> subjects = new HashSet<>(unseen);
        subjects.addAll(
                database.autoCommit(transaction -> ReminderRows.due(transaction, merchantId, merchant.now(), BATCH)));
        events.forEach(event -> subjectOf(event).ifPresent(subjects::add));
        if (subjects.isEmpty() && through == cursor.getLastSequence() && cursor.getUnseenAfter() == null) {
            return false;
        }

        List<Letter> called = new ArrayList<>();
        events.forEach(event ->
                orSkip(event.getId(), () -> eventLetters.of(merchant, event)).ifPresent(called::add));
        Map<UUID, Instant> next = new HashMap<>();
        for (Reminders.Reminder reminder :
                database.snapshot(transaction -> reminders.of(transaction, merchant, subjects))) {
            if (reminder.from().isAfter(merchant.now())) {
                next.merge(reminder.subjectId(), reminder.from(), BinaryOperator.minBy(Comparator.naturalOrder()));
            } else {
                orSkip(reminder.letter().key(), () -> priced(merchant, reminder))
                        .ifPresent(called::add);
            }
        }
        return database.transaction(transaction -> {
            MailCursorRecord locked = MailCursors.lock(transaction, merchantId);
            if (locked.equals(cursor)) {
                letters.post(transaction, merchant, called);
                ReminderRows.replace(transaction, merchantId, subjects, next);
                locked.setLastSequence(through);
                locked.setUnseenAfter(unseen.size() < BATCH ? null : unseen.get(BATCH - 1));
                Rows.update(transaction, locked);
            }
            return true;
        });
    }

    /** A period that costs nothing needs no warning, unless that is the news. */
    private Optional<Letter> priced(Merchant merchant, Reminders.Reminder reminder) {
        Letter letter = reminder.letter();
        Instant start = reminder.pricedAt();
        if (start == null) {
            return Optional.of(letter);
        }
        if (database.autoCommit(transaction -> EmailRows.told(transaction, merchant.id(), letter.key()))) {
            return Optional.empty();
        }
        UUID customerId = requireNonNull(letter.customerId());
        if (letter.notice().getVariant() == dev.rondo.v1.Notice.Variant.VARIANT_NO_CARD) {
            return Optional.of(letter);
        }
        return nextInvoices
                .totalAt(merchant, customerId, reminder.subjectId(), start)
                .filter(total -> total > 0 || letter.notice().getKind() != EmailKind.EMAIL_KIND_RENEWAL_AHEAD)
                .map(total -> Letter.to(
                        customerId,
                        letter.occasion(),
                        letter.notice().toBuilder().setAmount(total)));
    }

    private static Optional<UUID> subjectOf(Event event) {
        if (event.getData().hasSubscription()) {
            return Ids.parse(event.getData().getSubscription().getId());
        }
        return EventLetters.is(event, EventType.INVOICE_OVERDUE)
                ? Ids.parse(event.getData().getInvoice().getId())
                : Optional.empty();
    }

    /** One message that can't be worked out must not keep all later ones from their readers. */
    private static Optional<Letter> orSkip(String cause, Supplier<Optional<Letter>> letter) {
        try {
            return letter.get();
        } catch (RuntimeException e) {
            if (Database.unavailable(e) || Database.timedOut(e)) {
                throw e;
            }
            LOG.error("The message for {} could not be worked out, and is left out", cause, e);
            return Optional.empty();
        }
    }
}
