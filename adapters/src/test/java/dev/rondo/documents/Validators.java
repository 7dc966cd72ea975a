package dev.rondo.documents;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.transform.Templates;
import javax.xml.transform.TransformerException;
import javax.xml.transform.dom.DOMResult;
import javax.xml.transform.stream.StreamSource;
import net.sf.saxon.TransformerFactoryImpl;
import org.mustangproject.validator.ZUGFeRDValidator;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;

/** Other people's validators. Each method lists the errors and the warnings that one finds. */
final class Validators {
    private static final String PEPPOL_RULES = "/external/schematron/openpeppol/2026.5/xslt/PEPPOL-EN16931-UBL.xslt";
    private static final Templates PEPPOL = compile();

    private Validators() {}

    /**
     * Checks the schema, EN 16931, the profile's rules and the arithmetic, and of a PDF that it is PDF/A. Mustang's own
     * verdict overlooks the last, so every part's summary is read. Its notices are XRechnung's rules on what is no XRechnung.
     */
    static List<String> mustang(byte[] file, String name) {
        var validator = new ZUGFeRDValidator();
        validator.disableNotices();
        String text = validator.validate(file, name);
        Document report = parse(text);
        List<String> findings = new ArrayList<>();
        Stream.of("exception", "fatal", "error", "warning")
                .flatMap(tag -> all(report, tag))
                .forEach(it -> findings.add(it.getTextContent()));
        long valid = all(report, "summary")
                .filter(it -> it.getAttribute("status").equals("valid"))
                .count();
        if (valid != (name.endsWith(".pdf") ? 3 : 2) || text.contains("isCompliant=false")) {
            findings.add(text);
        }
        return findings;
    }

    /** Mustang doesn't apply these. */
    static List<String> peppol(byte[] ubl) {
        var result = new DOMResult();
        try {
            PEPPOL.newTransformer().transform(new StreamSource(new ByteArrayInputStream(ubl)), result);
        } catch (TransformerException e) {
            throw new IllegalStateException(e);
        }
        var report = (Document) result.getNode();
        assertThat(all(report, "fired-rule")).isNotEmpty();
        return Stream.concat(all(report, "failed-assert"), all(report, "successful-report"))
                .map(Element::getTextContent)
                .toList();
    }

    static Document parse(String xml) {
        try {
            return DocumentBuilderFactory.newDefaultNSInstance()
                    .newDocumentBuilder()
                    .parse(new InputSource(new StringReader(xml)));
        } catch (IOException | ParserConfigurationException | SAXException e) {
            throw new IllegalArgumentException(xml, e);
        }
    }

    static Stream<Element> all(Document document, String name) {
        var nodes = document.getElementsByTagNameNS("*", name);
        return IntStream.range(0, nodes.getLength()).mapToObj(index -> (Element) nodes.item(index));
    }

    private static Templates compile() {
        try {
            return new TransformerFactoryImpl()
                    .newTemplates(new StreamSource(
                            Validators.class.getResource(PEPPOL_RULES).toString()));
        } catch (TransformerException e) {
            throw new IllegalStateException(e);
        }
    }
}
