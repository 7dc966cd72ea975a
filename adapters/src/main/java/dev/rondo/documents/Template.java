package dev.rondo.documents;

import static java.util.Objects.requireNonNull;

import dev.rondo.documents.print.Images.Image;
import java.io.IOException;
import java.io.InputStream;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.xml.sax.SAXException;

/** A copy of {@code document.xhtml} to fill in. What people typed goes in as text nodes, so it can never be read as markup. */
final class Template {
    private final Document page = read();

    Document page() {
        return page;
    }

    /** The element with this id. */
    Element slot(String id) {
        return requireNonNull(page.getElementById(id), id);
    }

    void remove(String id) {
        Element element = slot(id);
        element.getParentNode().removeChild(element);
    }

    /** @param style names classes of the template */
    Element add(Element parent, String tag, String style, String text) {
        Element child = page.createElementNS(parent.getNamespaceURI(), tag);
        child.setAttribute("class", style);
        parent.appendChild(child);
        return write(child, text);
    }

    /** Adds each text that isn't blank as a line of its own. */
    void addLines(Element parent, String style, List<String> texts) {
        texts.stream().filter(text -> !text.isBlank()).forEach(text -> add(parent, "div", style, text));
    }

    /** As large as fits into so many millimetres. */
    void addImage(Element parent, Image image, double width, double height) {
        double scale = Math.min(width / image.width(), height / image.height());
        Element element = add(parent, "img", "", "");
        element.setAttribute("src", image.uri());
        element.setAttribute(
                "style",
                String.format(
                        Locale.ROOT, "width: %.2fmm; height: %.2fmm", image.width() * scale, image.height() * scale));
    }

    /** Composes accents with their letters, which the layout would otherwise place apart. */
    Element write(Element element, String text) {
        String printable =
                Normalizer.normalize(text, Normalizer.Form.NFC).replaceAll("[\\p{Cc}\\p{Cs}\\uFFFE\\uFFFF]", " ");
        // French groups digits with a narrow space, at which the layout would break a line.
        element.appendChild(page.createTextNode(printable.replace('\u202F', '\u00A0')));
        return element;
    }

    private static Document read() {
        try (InputStream in = Template.class.getResourceAsStream("document.xhtml")) {
            Document page = DocumentBuilderFactory.newDefaultNSInstance()
                    .newDocumentBuilder()
                    .parse(in);
            var elements = page.getElementsByTagName("*");
            for (int i = 0; i < elements.getLength(); i++) {
                if (elements.item(i) instanceof Element element && element.hasAttribute("id")) {
                    element.setIdAttribute("id", true);
                }
            }
            return page;
        } catch (IOException | ParserConfigurationException | SAXException e) {
            throw new IllegalStateException("The document template can't be read", e);
        }
    }
}
