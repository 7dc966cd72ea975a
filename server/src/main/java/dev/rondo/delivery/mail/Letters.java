package dev.rondo.delivery.mail;

import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.db.schema.tables.records.EmailRecord;
import dev.rondo.db.schema.tables.records.MailCursorRecord;
import dev.rondo.platform.EnumWords;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.store.customers.Customers;
import dev.rondo.store.links.Links;
import dev.rondo.store.links.Storefronts;
import dev.rondo.store.mail.EmailRows;
import dev.rondo.store.mail.MailCursors;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.v1.Email;
import dev.rondo.v1.EmailKind;
import dev.rondo.v1.Notice;
import dev.rondo.v1.Party;
import dev.rondo.v1.Storefront;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes messages, and stores them to be sent. */
public final class Letters {
    /** The kinds that a merchant may switch off. */
    public static final Set<EmailKind> OPTIONAL =
            Set.copyOf(EnumSet.range(EmailKind.EMAIL_KIND_CONFIRMATION, EmailKind.EMAIL_KIND_CANCELLATION));

    private static final String KIND_PREFIX = "email_kind_";

    private final Wording wording;
    private final Links links;
    private final InstantSource realTime;

    public Letters(Wording wording, Links links, InstantSource realTime) {
        this.wording = wording;
        this.links = links;
        this.realTime = realTime;
    }

    /** Leaves out the kinds that are switched off, and whatever has been told already. */
    public void post(Transaction transaction, Merchant merchant, List<Letter> letters) {
        if (letters.isEmpty()) {
            return;
        }
        MailCursorRecord settings = MailCursors.of(transaction, merchant.id());
        Storefront storefront = Storefronts.of(transaction, merchant, links);
        Map<UUID, CustomerRecord> customers = Customers.find(
                        transaction,
                        merchant.id(),
                        letters.stream()
                                .flatMap(it -> Stream.ofNullable(it.customerId()))
                                .distinct()
                                .toList())
                .stream()
                .collect(Collectors.toMap(CustomerRecord::getId, Function.identity()));
        boolean sends = merchant.live() || settings.getSendInTest();
        List<EmailRecord> rows = new ArrayList<>();
        for (Letter letter : letters) {
            String kind = word(letter.notice().getKind());
            if (!List.of(settings.getDisabledKinds()).contains(kind)) {
                CustomerRecord customer = customers.get(letter.customerId());
                Notice.Builder notice = letter.notice().toBuilder().setStorefront(storefront);
                Email email = wording.write((customer == null ? notice : notice.setBuyer(reader(customer))).build());
                rows.add(new EmailRecord(
                        merchant.id(),
                        NewIds.next(),
                        kind,
                        letter.key(),
                        letter.customerId(),
                        customer == null ? letter.address() : customer.getEmail(),
                        email.getLanguage(),
                        email.getSubject(),
                        email.getText(),
                        letter.invoiceId(),
                        letter.creditNoteId(),
                        sends ? EmailRows.QUEUED : EmailRows.KEPT,
                        0,
                        null,
                        sends ? realTime.instant() : null,
                        merchant.now(),
                        null));
            }
        }
        EmailRows.add(transaction, rows);
    }

    public static String word(EmailKind kind) {
        return EnumWords.word(kind).substring(KIND_PREFIX.length());
    }

    public static EmailKind kind(String word) {
        return EnumWords.constant(KIND_PREFIX + word, EmailKind.class);
    }

    public static Email view(EmailRecord row) {
        var email = Email.newBuilder()
                .setId(row.getId().toString())
                .setKind(kind(row.getKind()))
                .setStatus(EnumWords.constant("status_" + row.getStatus(), Email.Status.class))
                .setTo(row.getRecipient())
                .setSubject(row.getSubject())
                .setText(row.getText())
                .setLanguage(row.getLanguage())
                .setAttempts(row.getAttempts())
                .setCreatedAt(Replies.time(row.getCreatedAt()));
        Replies.setId(email::setCustomerId, row.getCustomerId());
        Replies.setId(email::setInvoiceId, row.getInvoiceId());
        Replies.setId(email::setCreditNoteId, row.getCreditNoteId());
        Replies.set(email::setError, row.getError());
        Replies.setTime(email::setSentAt, row.getSentAt());
        return email.build();
    }

    /** As much of a customer as it takes to greet them in their language. */
    private static Party reader(CustomerRecord customer) {
        var party = Customers.party(customer);
        var reader = Party.newBuilder();
        Replies.set(reader::setName, party.contactName() == null ? party.name() : party.contactName());
        Replies.set(reader::setLocale, party.locale());
        Replies.set(country -> reader.getAddressBuilder().setCountry(country), party.country());
        return reader.build();
    }
}
