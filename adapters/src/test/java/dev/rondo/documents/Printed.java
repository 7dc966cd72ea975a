package dev.rondo.documents;

import com.google.protobuf.Message;
import com.google.zxing.BinaryBitmap;
import com.google.zxing.DecodeHintType;
import com.google.zxing.RGBLuminanceSource;
import com.google.zxing.ReaderException;
import com.google.zxing.common.HybridBinarizer;
import com.google.zxing.qrcode.QRCodeReader;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.pdfbox.Loader;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.rendering.PDFRenderer;
import org.apache.pdfbox.text.PDFTextStripper;

/** A document's PDF, as a reader finds it. */
final class Printed {
    private final byte[] file;

    Printed(Message document) {
        this.file = Pdf.of(document).render();
    }

    String text() throws IOException {
        return String.join(" ", pages());
    }

    /** The text of each page, with one plain space for any run of spaces and line breaks. */
    List<String> pages() throws IOException {
        try (PDDocument pdf = Loader.loadPDF(file)) {
            List<String> pages = new ArrayList<>();
            var stripper = new PDFTextStripper();
            for (int page = 1; page <= pdf.getNumberOfPages(); page++) {
                stripper.setStartPage(page);
                stripper.setEndPage(page);
                pages.add(stripper.getText(pdf).replaceAll("[\\s\\h]+", " "));
            }
            return pages;
        }
    }

    Optional<byte[]> attachment() throws IOException {
        try (PDDocument pdf = Loader.loadPDF(file)) {
            var names = pdf.getDocumentCatalog().getNames();
            return names == null || names.getEmbeddedFiles() == null
                    ? Optional.empty()
                    : Optional.of(names.getEmbeddedFiles()
                            .getNames()
                            .get("factur-x.xml")
                            .getEmbeddedFile()
                            .toByteArray());
        }
    }

    BufferedImage firstPage() throws IOException {
        try (PDDocument pdf = Loader.loadPDF(file)) {
            return new PDFRenderer(pdf).renderImageWithDPI(0, 150);
        }
    }

    /** Scans the first page, as a banking app would. */
    String qrCode() throws IOException, ReaderException {
        BufferedImage page = firstPage();
        int[] pixels = page.getRGB(0, 0, page.getWidth(), page.getHeight(), null, 0, page.getWidth());
        var bitmap = new BinaryBitmap(
                new HybridBinarizer(new RGBLuminanceSource(page.getWidth(), page.getHeight(), pixels)));
        return new QRCodeReader()
                .decode(bitmap, Map.of(DecodeHintType.CHARACTER_SET, "UTF-8", DecodeHintType.TRY_HARDER, true))
                .getText();
    }
}
