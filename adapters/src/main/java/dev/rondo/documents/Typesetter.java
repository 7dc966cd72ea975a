package dev.rondo.documents;

import com.openhtmltopdf.outputdevice.helper.BaseRendererBuilder.FontStyle;
import com.openhtmltopdf.pdfboxout.PdfRendererBuilder;
import com.openhtmltopdf.util.XRLog;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.concurrent.Semaphore;
import org.apache.pdfbox.pdmodel.font.FontMappers;
import org.w3c.dom.Document;

/** Lays a page out as a PDF on A4 in an embedded font, which covers Latin, Greek and Cyrillic. */
final class Typesetter {
    private static final String FONTS = "/net/sf/jasperreports/fonts/dejavu/";
    /** Each layout holds its fonts in memory, so a burst of downloads takes turns. */
    private static final Semaphore TURNS = new Semaphore(2, true);

    static {
        // The layout library would otherwise log every step of every page on standard error.
        XRLog.setLoggingEnabled(false);
        FontMappers.set(new NoSystemFonts());
    }

    private Typesetter() {}

    static byte[] render(Document page) {
        var pdf = new ByteArrayOutputStream();
        TURNS.acquireUninterruptibly();
        try {
            new PdfRendererBuilder()
                    .useFont(() -> font("DejaVuSans.ttf"), "DejaVu Sans", 400, FontStyle.NORMAL, true)
                    .useFont(() -> font("DejaVuSans-Bold.ttf"), "DejaVu Sans", 700, FontStyle.NORMAL, true)
                    .useUriResolver((base, uri) -> null)
                    .useReplacementText("\uFFFD")
                    .withProducer("Rondo")
                    .withW3cDocument(page, null)
                    .toStream(pdf)
                    .run();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            TURNS.release();
        }
        return pdf.toByteArray();
    }

    private static InputStream font(String file) {
        return Objects.requireNonNull(Typesetter.class.getResourceAsStream(FONTS + file), file);
    }
}
