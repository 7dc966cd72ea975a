package dev.rondo.documents.print;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.awt.color.ColorSpace;
import java.awt.color.ICC_Profile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.GregorianCalendar;
import java.util.List;
import java.util.Map;
import org.apache.pdfbox.cos.COSArray;
import org.apache.pdfbox.cos.COSName;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.PDDocumentCatalog;
import org.apache.pdfbox.pdmodel.PDDocumentInformation;
import org.apache.pdfbox.pdmodel.PDDocumentNameDictionary;
import org.apache.pdfbox.pdmodel.PDEmbeddedFilesNameTreeNode;
import org.apache.pdfbox.pdmodel.common.PDMetadata;
import org.apache.pdfbox.pdmodel.common.filespecification.PDComplexFileSpecification;
import org.apache.pdfbox.pdmodel.common.filespecification.PDEmbeddedFile;
import org.apache.pdfbox.pdmodel.graphics.color.PDOutputIntent;

/** Makes a PDF whose fonts are embedded into a PDF/A-3B that carries its invoice as XML. */
final class FacturX {
    private static final String FILE_NAME = "factur-x.xml";
    private static final String SRGB = "sRGB IEC61966-2.1";

    private FacturX() {}

    static void attach(PDDocument pdf, byte[] xml, Instant issuedAt) throws IOException {
        pdf.setVersion(1.7f);
        describe(pdf);
        declareColours(pdf);
        embed(pdf, xml, issuedAt);
    }

    /** PDF/A wants the two kinds of metadata to agree, so the older kind keeps only what the XMP says too. */
    private static void describe(PDDocument pdf) throws IOException {
        var information = new PDDocumentInformation();
        information.setTitle(pdf.getDocumentInformation().getTitle());
        information.setProducer("Rondo");
        pdf.setDocumentInformation(information);
        try (InputStream template = requireNonNull(FacturX.class.getResourceAsStream("factur-x.xmp"))) {
            String title = information
                    .getTitle()
                    .replace("&", "&amp;")
                    .replace("<", "&lt;")
                    .replace(">", "&gt;");
            var metadata = new PDMetadata(pdf);
            metadata.importXMPMetadata(new String(template.readAllBytes(), UTF_8)
                    .replace("{title}", title)
                    .getBytes(UTF_8));
            pdf.getDocumentCatalog().setMetadata(metadata);
        }
    }

    private static void declareColours(PDDocument pdf) throws IOException {
        byte[] profile = ICC_Profile.getInstance(ColorSpace.CS_sRGB).getData();
        var intent = new PDOutputIntent(pdf, new ByteArrayInputStream(profile));
        intent.setInfo(SRGB);
        intent.setOutputConditionIdentifier(SRGB);
        pdf.getDocumentCatalog().addOutputIntent(intent);
    }

    private static void embed(PDDocument pdf, byte[] xml, Instant issuedAt) throws IOException {
        var file = new PDEmbeddedFile(pdf, new ByteArrayInputStream(xml), COSName.FLATE_DECODE);
        file.setSubtype("text/xml");
        file.setSize(xml.length);
        file.setModDate(GregorianCalendar.from(issuedAt.atZone(ZoneOffset.UTC)));

        var attachment = new PDComplexFileSpecification();
        attachment.setFile(FILE_NAME);
        attachment.setFileUnicode(FILE_NAME);
        attachment.setFileDescription("Factur-X");
        attachment.setEmbeddedFile(file);
        attachment.setEmbeddedFileUnicode(file);
        attachment.getCOSObject().setName("AFRelationship", "Alternative");

        PDDocumentCatalog catalog = pdf.getDocumentCatalog();
        var files = new PDEmbeddedFilesNameTreeNode();
        files.setNames(Map.of(FILE_NAME, attachment));
        var names = new PDDocumentNameDictionary(catalog);
        names.setEmbeddedFiles(files);
        catalog.setNames(names);
        catalog.getCOSObject().setItem("AF", new COSArray(List.of(attachment)));
    }
}
