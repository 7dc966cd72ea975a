package dev.rondo.app;

import com.google.protobuf.Message;
import dev.rondo.api.invoices.Documents;
import dev.rondo.db.Database;
import dev.rondo.delivery.mail.Postman;
import dev.rondo.delivery.mail.Smtp;
import dev.rondo.delivery.mail.Wording;
import dev.rondo.documents.Pdf;
import dev.rondo.mail.MailHtml;
import dev.rondo.mail.MailText;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.receivables.Invoices;
import dev.rondo.v1.Email;
import dev.rondo.v1.Notice;
import dev.rondo.v1.Storefront;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** Joins the server's mail to the adapters' words and PDFs. */
final class MailWording implements Wording, Postman.Attachments {
    private final Database database;

    MailWording(Database database) {
        this.database = database;
    }

    @Override
    public Email write(Notice notice) {
        return MailText.write(notice);
    }

    @Override
    public String html(Email email, Storefront storefront) {
        return MailHtml.of(email, storefront);
    }

    @Override
    public Optional<Smtp.Attachment> of(Merchant merchant, Email email) {
        if (!email.hasInvoiceId() && !email.hasCreditNoteId()) {
            return Optional.empty();
        }
        Message document = database.snapshot(transaction -> email.hasInvoiceId()
                ? Documents.invoice(
                        transaction,
                        merchant,
                        Invoices.find(transaction, merchant.id(), List.of(UUID.fromString(email.getInvoiceId())))
                                .get(0))
                : Documents.creditNote(transaction, merchant, email.getCreditNoteId()));
        Pdf pdf = Pdf.of(document);
        return Optional.of(
                new Smtp.Attachment(pdf.fileName(), pdf.print(Runnable::run).join()));
    }
}
