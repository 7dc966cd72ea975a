package dev.rondo.documents;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Message;
import dev.rondo.documents.content.Content;
import dev.rondo.documents.einvoice.Profile;
import dev.rondo.v1.GetCreditNoteXmlRequest;
import dev.rondo.v1.GetInvoiceXmlRequest;
import dev.rondo.v1.XmlSyntax;

/** An invoice or a credit note as an e-invoice that stands alone. */
public final class Xml {
    private final Content content;
    private final Profile profile;

    private Xml(Content content, XmlSyntax syntax) {
        this.content = content;
        this.profile = syntax == XmlSyntax.XML_SYNTAX_UBL ? Profile.PEPPOL : Profile.XRECHNUNG;
    }

    /** Whether REST answers this RPC with XML, not with JSON or a PDF. */
    public static boolean answers(MethodDescriptor rpc) {
        return rpc.getInputType().equals(GetInvoiceXmlRequest.getDescriptor())
                || rpc.getInputType().equals(GetCreditNoteXmlRequest.getDescriptor());
    }

    /** Takes the request and the reply of an RPC that it {@link #answers}. */
    public static Xml of(Message request, Message document) {
        return new Xml(
                Content.of(document),
                request instanceof GetInvoiceXmlRequest invoice
                        ? invoice.getSyntax()
                        : ((GetCreditNoteXmlRequest) request).getSyntax());
    }

    /** The value of a {@code Content-Disposition} header that saves the file. */
    public String disposition() {
        return "attachment; filename=\"" + content.fileName() + ".xml\"";
    }

    /** Fails with an {@link ApiException} that names every detail which the document lacks. */
    public byte[] bytes() {
        return profile.write(content);
    }
}
