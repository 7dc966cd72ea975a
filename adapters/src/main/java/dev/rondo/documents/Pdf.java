package dev.rondo.documents;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Message;
import dev.rondo.documents.content.Content;
import dev.rondo.documents.einvoice.Profile;
import dev.rondo.documents.print.Typesetter;
import dev.rondo.shares.Lanes;
import dev.rondo.v1.CreditNoteDocument;
import dev.rondo.v1.InvoiceDocument;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.Times;
import io.grpc.Status;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.w3c.dom.Document;

/** An invoice or a credit note, ready to be printed: as Factur-X if its details allow, and otherwise as a plain PDF. */
public final class Pdf {
    private static final int WAITING_OF_A_MERCHANT = 100;

    /** A merchant's documents are printed one at a time, so that they take turns with those of others. */
    private static final Lanes LANES = new Lanes(new Lanes.Limits(1, 1, Integer.MAX_VALUE, WAITING_OF_A_MERCHANT));

    private final Content content;

    private Pdf(Content content) {
        this.content = content;
    }

    /** Whether {@link #of} takes messages of this type. REST serves those as PDFs, not as JSON. */
    public static boolean prints(Descriptor type) {
        return type.equals(InvoiceDocument.getDescriptor()) || type.equals(CreditNoteDocument.getDescriptor());
    }

    public static Pdf of(Message document) {
        return new Pdf(Content.of(document));
    }

    /** The value of a {@code Content-Disposition} header that shows the file, and names it for saving. */
    public String disposition() {
        return "inline; filename=\"" + fileName() + "\"";
    }

    /** Safe in a header. */
    public String fileName() {
        return content.fileName() + ".pdf";
    }

    /** Prints it in its merchant's turn, on a thread that may block. Fails with an {@link ApiException} if too many wait for that. */
    public CompletableFuture<byte[]> print(Executor blocking) {
        var printed = new CompletableFuture<byte[]>();
        blocking.execute(() -> {
            if (!LANES.run(content.merchantId(), () -> renderInto(printed))) {
                printed.completeExceptionally(new ApiException(
                        Status.Code.RESOURCE_EXHAUSTED,
                        "rate_limit_exceeded",
                        WAITING_OF_A_MERCHANT
                                + " of this merchant's documents are waiting to be printed. Try again shortly."));
            }
        });
        return printed;
    }

    private void renderInto(CompletableFuture<byte[]> printed) {
        try {
            printed.complete(render());
        } catch (RuntimeException | Error e) {
            printed.completeExceptionally(e);
        }
    }

    byte[] render() {
        byte[] xml = Profile.FACTUR_X.allows(content) ? Profile.FACTUR_X.write(content) : null;
        return Typesetter.render(this::page, xml, Times.instant(content.issuedAt()));
    }

    private Document page() {
        return content.source() instanceof InvoiceDocument invoice
                ? new InvoicePage(content, invoice).build()
                : CreditNotePage.build(content, (CreditNoteDocument) content.source());
    }
}
