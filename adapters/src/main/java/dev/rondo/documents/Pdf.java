package dev.rondo.documents;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Message;
import dev.rondo.v1.CreditNoteDocument;
import dev.rondo.v1.InvoiceDocument;
import org.w3c.dom.Document;

/** An invoice or a credit note, ready to be printed. */
public final class Pdf {
    private final String name;
    private final Document page;

    private Pdf(String name, Document page) {
        this.name = name;
        this.page = page;
    }

    /** Whether {@link #of} takes messages of this type. REST serves those as PDFs, not as JSON. */
    public static boolean prints(Descriptor type) {
        return type.equals(InvoiceDocument.getDescriptor()) || type.equals(CreditNoteDocument.getDescriptor());
    }

    public static Pdf of(Message document) {
        if (document instanceof InvoiceDocument invoice) {
            return new Pdf("invoice-" + invoice.getInvoice().getNumber(), new InvoicePage(invoice).build());
        }
        if (document instanceof CreditNoteDocument note) {
            return new Pdf("credit-note-" + note.getCreditNote().getNumber(), CreditNotePage.build(note));
        }
        throw new IllegalArgumentException(document.getDescriptorForType().getName() + " can't be printed");
    }

    /** The value of a {@code Content-Disposition} header that shows the file, and names it for saving. */
    public String disposition() {
        return "inline; filename=\"" + name + ".pdf\"";
    }

    /** Blocks for a fraction of a second: keep it off event loops. */
    public byte[] render() {
        return Typesetter.render(page);
    }
}
