package dev.rondo.delivery.mail;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.db.Database;
import dev.rondo.db.schema.tables.records.EmailRecord;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.threads.Background;
import dev.rondo.platform.threads.Chore;
import dev.rondo.store.Rows;
import dev.rondo.store.links.Links;
import dev.rondo.store.links.Storefronts;
import dev.rondo.store.mail.EmailRows;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.v1.Email;
import dev.rondo.v1.Storefront;
import jakarta.mail.MessagingException;
import jakarta.mail.Transport;
import jakarta.mail.internet.AddressException;
import jakarta.mail.internet.MimeMessage;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.angus.mail.smtp.SMTPAddressFailedException;
import org.eclipse.angus.mail.smtp.SMTPSendFailedException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Hands stored messages to the mail server, and records what it says. */
public final class Postman {
    private static final Logger LOG = LoggerFactory.getLogger(Postman.class);
    private static final int PER_CONNECTION = 50;
    private static final Duration LEASE = Duration.ofMinutes(2);
    private static final Duration GIVES_UP_AFTER = Duration.ofDays(3);
    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(30);
    private static final Duration LONGEST_RETRY = Duration.ofHours(4);

    /** Prints the document that a message names. */
    @FunctionalInterface
    public interface Attachments {
        Optional<Smtp.Attachment> of(Merchant merchant, Email email);
    }

    private final Database database;
    private final Merchants merchants;
    private final Links links;
    private final Wording wording;
    private final Attachments attachments;
    private final Smtp smtp;
    private final InstantSource realTime;

    /** How many times in a row the server could not be reached. While it can't, all mail waits, and not each message by itself. */
    private final AtomicInteger outages = new AtomicInteger();

    private volatile Instant pausedUntil = Instant.MIN;

    public Postman(
            Database database,
            Merchants merchants,
            Links links,
            Wording wording,
            Attachments attachments,
            Smtp smtp,
            InstantSource realTime) {
        this.database = database;
        this.merchants = merchants;
        this.links = links;
        this.wording = wording;
        this.attachments = attachments;
        this.smtp = smtp;
        this.realTime = realTime;
    }

    public Background chore() {
        return new Chore(
                "mail-sender",
                4,
                () -> realTime.instant().isBefore(pausedUntil)
                        ? List.of()
                        : database.autoCommit(
                                transaction -> EmailRows.merchantsWithQueued(transaction, realTime.instant())),
                this::sendSome);
    }

    private boolean sendSome(UUID merchantId) {
        Optional<EmailRecord> next = claim(merchantId);
        if (next.isEmpty()) {
            return false;
        }
        Merchant merchant = merchants.get(database, merchantId);
        Storefront storefront = database.autoCommit(transaction -> Storefronts.of(transaction, merchant, links));
        try (Transport transport = smtp.connect()) {
            outages.set(0);
            for (int sent = 1; next.isPresent(); sent++) {
                boolean taken = send(transport, merchant, storefront, next.get());
                next = Optional.empty();
                // After a refusal the connection may be of no more use.
                if (!taken || sent == PER_CONNECTION) {
                    return true;
                }
                next = claim(merchantId);
            }
        } catch (MessagingException e) {
            next.ifPresent(row -> unreachable(row, e));
        }
        return false;
    }

    /** Passes over those that have waited too long, so that a server which comes back after weeks sends no stale news. */
    private Optional<EmailRecord> claim(UUID merchantId) {
        while (true) {
            Optional<EmailRecord> row = database.transaction(
                    transaction -> EmailRows.CHECKS.claim(transaction, merchantId, realTime.instant(), LEASE));
            if (row.isEmpty()
                    || NewIds.madeAt(row.get().getId()).plus(GIVES_UP_AFTER).isAfter(realTime.instant())) {
                return row;
            }
            finish(
                    row.get(),
                    EmailRows.FAILED,
                    requireNonNullElse(row.get().getError(), "No mail server took it for three days."));
        }
    }

    private boolean send(Transport transport, Merchant merchant, Storefront storefront, EmailRecord row) {
        Email email = Letters.view(row);
        row.setAttempts(row.getAttempts() + 1);
        try {
            MimeMessage message =
                    smtp.message(email, wording.html(email, storefront), storefront, attachments.of(merchant, email));
            transport.sendMessage(message, message.getAllRecipients());
        } catch (MessagingException | RuntimeException e) {
            if (refusedForGood(e)) {
                finish(row, EmailRows.FAILED, reason(e));
            } else {
                Duration pause = Duration.ofSeconds(10L << Math.min(row.getAttempts() - 1, 20));
                retry(row, e, pause.compareTo(LONGEST_RETRY) < 0 ? pause : LONGEST_RETRY);
            }
            return false;
        }
        row.setSentAt(realTime.instant());
        if (merchant.live()) {
            row.setText(Links.withoutEntries(row.getText()));
        }
        finish(row, EmailRows.SENT, null);
        return true;
    }

    private void unreachable(EmailRecord row, MessagingException failure) {
        int inARow = outages.incrementAndGet();
        if (inARow == 1) {
            LOG.warn("Mail waits for the mail server: {}", reason(failure));
        }
        Duration pause = Duration.ofSeconds(Math.min(LONGEST_PAUSE.toSeconds(), inARow));
        pausedUntil = realTime.instant().plus(pause);
        row.setAttempts(row.getAttempts() + 1);
        retry(row, failure, pause);
    }

    private void retry(EmailRecord row, Exception failure, Duration pause) {
        row.setError(reason(failure));
        row.setCheckAt(realTime.instant().plus(pause));
        Rows.save(database, row);
    }

    private void finish(EmailRecord row, String status, @Nullable String error) {
        row.setStatus(status);
        row.setError(error);
        row.setCheckAt(null);
        Rows.save(database, row);
    }

    /** A 5xx for the recipient or the content. One for the sender is the operator's to mend, and the message waits for that. */
    private static boolean refusedForGood(Throwable failure) {
        return causes(failure)
                .anyMatch(cause -> cause instanceof AddressException
                        || (cause instanceof SMTPAddressFailedException address && address.getReturnCode() >= 500)
                        || (cause instanceof SMTPSendFailedException send
                                && send.getReturnCode() >= 500
                                && !send.getCommand().startsWith("MAIL")));
    }

    private static String reason(Throwable failure) {
        String text = causes(failure)
                .map(Throwable::getMessage)
                .filter(Objects::nonNull)
                .map(String::strip)
                .distinct()
                .collect(Collectors.joining(": "));
        return text.substring(0, Math.min(text.length(), 500)).replaceAll("\\p{Cc}+", " ");
    }

    private static Stream<Throwable> causes(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause);
    }
}
