package dev.rondo.documents.print;

import com.openhtmltopdf.pdfboxout.PdfBoxRenderer;
import com.openhtmltopdf.pdfboxout.PdfRendererBuilder;
import com.openhtmltopdf.util.XRLog;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.font.FontMappers;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

/** Lays a page out as a PDF, with its fonts embedded. */
public final class Typesetter {
    /** Each layout holds its fonts and its logo in memory, so a burst of downloads takes turns. */
    private static final Semaphore TURNS = new Semaphore(2, true);

    static {
        // The layout library would otherwise log every step of every page on standard error.
        XRLog.setLoggingEnabled(false);
        FontMappers.set(new NoSystemFonts());
    }

    private Typesetter() {}

    /** @param invoiceXml makes it a Factur-X invoice; null for a plain PDF */
    public static byte[] render(Supplier<Document> page, byte @Nullable [] invoiceXml, Instant issuedAt) {
        var bytes = new ByteArrayOutputStream();
        TURNS.acquireUninterruptibly();
        try (PdfBoxRenderer renderer = builder(page.get()).buildPdfRenderer()) {
            renderer.createPDFWithoutClosing();
            PDDocument pdf = renderer.getPdfDocument();
            if (invoiceXml != null) {
                FacturX.attach(pdf, invoiceXml, issuedAt);
            }
            pdf.save(bytes);
            pdf.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            TURNS.release();
        }
        return bytes.toByteArray();
    }

    private static PdfRendererBuilder builder(Document page) {
        var builder = new PdfRendererBuilder();
        Element html = page.getDocumentElement();
        String families = Fonts.register(builder, html.getTextContent());
        page.getElementsByTagName("style")
                .item(0)
                .appendChild(page.createTextNode("body { font-family: " + families + "; }"));
        return builder.useUriResolver((base, uri) -> uri.startsWith(Images.DATA) ? uri : null)
                .useReplacementText("\uFFFD")
                .withProducer("Rondo")
                .withW3cDocument(page, null)
                .toStream(OutputStream.nullOutputStream());
    }
}
