package dev.rondo.documents;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Message;
import dev.rondo.shares.Lanes;
import dev.rondo.v1.CreditNoteDocument;
import dev.rondo.v1.InvoiceDocument;
import dev.rondo.wire.ApiException;
import io.grpc.Status;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.w3c.dom.Document;

/** An invoice or a credit note, ready to be printed. */
public final class Pdf {
    private static final int WAITING_OF_A_MERCHANT = 100;

    /** A merchant's documents are printed one at a time, so that they take turns with those of others. */
    private static final Lanes LANES = new Lanes(new Lanes.Limits(1, 1, Integer.MAX_VALUE, WAITING_OF_A_MERCHANT));

    private final String merchantId;
    private final String name;
    private final Supplier<Document> page;

    private Pdf(String merchantId, String name, Supplier<Document> page) {
        this.merchantId = merchantId;
        this.name = name;
        this.page = page;
    }

    /** Whether {@link #of} takes messages of this type. REST serves those as PDFs, not as JSON. */
    public static boolean prints(Descriptor type) {
        return type.equals(InvoiceDocument.getDescriptor()) || type.equals(CreditNoteDocument.getDescriptor());
    }

    public static Pdf of(Message document) {
        if (document instanceof InvoiceDocument invoice) {
            return new Pdf(
                    invoice.getMerchantId(),
                    "invoice-" + invoice.getInvoice().getNumber(),
                    () -> new InvoicePage(invoice).build());
        }
        if (document instanceof CreditNoteDocument note) {
            return new Pdf(
                    note.getMerchantId(),
                    "credit-note-" + note.getCreditNote().getNumber(),
                    () -> CreditNotePage.build(note));
        }
        throw new IllegalArgumentException(document.getDescriptorForType().getName() + " can't be printed");
    }

    /** The value of a {@code Content-Disposition} header that shows the file, and names it for saving. */
    public String disposition() {
        return "inline; filename=\"" + name + ".pdf\"";
    }

    /** Prints it in its merchant's turn, on a thread that may block. Fails with an {@link ApiException} if too many wait for that. */
    public CompletableFuture<byte[]> print(Executor blocking) {
        var printed = new CompletableFuture<byte[]>();
        blocking.execute(() -> {
            if (!LANES.run(merchantId, () -> renderInto(printed))) {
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
        return Typesetter.render(page.get());
    }
}
