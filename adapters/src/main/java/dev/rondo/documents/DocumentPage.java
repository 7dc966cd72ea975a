package dev.rondo.documents;

import com.google.protobuf.Timestamp;
import dev.rondo.v1.Party;
import dev.rondo.wire.Currencies;
import dev.rondo.wire.Times;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.text.NumberFormat;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Objects;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.xml.sax.SAXException;

/**
 * Fills in {@code document.xhtml}, the layout that invoices and credit notes share. What people typed goes in as text
 * nodes, so it can never be read as markup.
 */
final class DocumentPage {
    /** A figure in a line, with a smaller note under it unless that is empty. */
    record Figure(String text, String note) {
        Figure(String text) {
            this(text, "");
        }
    }

    private static final int MOST_DECIMALS = 20;

    private final String currency;
    private final DateTimeFormatter dates;
    private final NumberFormat money;
    private final Document page = template();

    DocumentPage(String currency, String timezone, boolean livemode) {
        this.currency = currency.toUpperCase(Locale.ROOT);
        this.dates = DateTimeFormatter.ofPattern("MMM d, uuuu", Locale.US).withZone(ZoneId.of(timezone));
        this.money = Currencies.format(currency);
        money.setMinimumFractionDigits(Currencies.exponent(currency));
        money.setMaximumFractionDigits(MOST_DECIMALS);
        if (livemode) {
            remove("test-mode");
        }
    }

    void heading(String title, Party seller, Party buyer) {
        write(slot("title"), title);
        write(slot("heading"), title);
        write(slot("footer"), seller.getName() + " · " + title);
        party(slot("seller"), seller);
        party(slot("buyer"), buyer);
    }

    void status(String word) {
        write(slot("status"), word).setAttribute("class", word);
    }

    /** Adds a labelled value to the row under the heading. */
    void fact(String label, String value) {
        labelled(add(slot("facts"), "td", "", ""), label, value);
    }

    /** Like {@link #fact}, with room for two dates. */
    void wideFact(String label, String value) {
        labelled(add(slot("facts"), "td", "wide", ""), label, value);
    }

    /** Adds a labelled paragraph of the page's full width. */
    void remark(String label, String text) {
        labelled(slot("remarks"), label, text);
    }

    /** Names the columns that follow each line's description. */
    void columns(String... figures) {
        add(slot("columns"), "th", "", "Description");
        for (String heading : figures) {
            add(slot("columns"), "th", "number figure", heading);
        }
    }

    void line(String description, String note, Figure... figures) {
        Element row = add(slot("lines"), "tr", "", "");
        cell(row, "", description, note);
        for (Figure figure : figures) {
            cell(row, "number", figure.text(), figure.note());
        }
    }

    /** Adds a row to the totals. The style is a class of the template: {@code strong}, {@code due} or none. */
    void total(String label, long amount, String style) {
        Element row = add(slot("totals"), "tr", style, "");
        add(row, "td", "", label);
        add(row, "td", "number", money(amount));
    }

    void totalUnlessZero(String label, long amount) {
        if (amount != 0) {
            total(label, amount, "");
        }
    }

    Document finish() {
        labelled(add(slot("facts"), "td", "number", ""), "Currency", currency);
        if (!slot("status").hasChildNodes()) {
            remove("status");
        }
        return page;
    }

    String money(long minor) {
        return money(BigDecimal.valueOf(minor));
    }

    /** A unit price may be finer than a minor unit, and keeps its further decimals. */
    String money(BigDecimal minor) {
        return money.format(minor.movePointLeft(Currencies.exponent(currency)));
    }

    static String quantity(String decimal) {
        NumberFormat format = NumberFormat.getNumberInstance(Locale.US);
        format.setMaximumFractionDigits(MOST_DECIMALS);
        return decimal.isEmpty() ? "" : format.format(new BigDecimal(decimal));
    }

    /** Empty for what was sold at one instant, and so covers no period. */
    String period(Timestamp start, Timestamp end) {
        return start.equals(end) ? "" : date(start) + " – " + date(end);
    }

    String date(Timestamp time) {
        return dates.format(Times.instant(time));
    }

    private void party(Element cell, Party party) {
        if (!party.getName().isBlank()) {
            add(cell, "div", "name", party.getName());
        }
        party.getAddressLinesList().forEach(line -> add(cell, "div", "", line));
        add(cell, "div", "", party.getEmail());
    }

    private void labelled(Element parent, String label, String value) {
        add(parent, "div", "label", label);
        add(parent, "div", "", value);
    }

    private void cell(Element row, String style, String text, String note) {
        Element cell = add(row, "td", style, text);
        if (!note.isEmpty()) {
            add(cell, "div", "note", note);
        }
    }

    private void remove(String id) {
        Element element = slot(id);
        element.getParentNode().removeChild(element);
    }

    private Element slot(String id) {
        return Objects.requireNonNull(page.getElementById(id), id);
    }

    private Element add(Element parent, String tag, String style, String text) {
        Element child = page.createElementNS(parent.getNamespaceURI(), tag);
        child.setAttribute("class", style);
        parent.appendChild(child);
        return write(child, text);
    }

    /** Composes accents with their letters, which the layout would otherwise place apart. */
    private Element write(Element element, String text) {
        String printable = Normalizer.normalize(text, Normalizer.Form.NFC).replaceAll("\\p{Cc}", " ");
        element.appendChild(page.createTextNode(printable));
        return element;
    }

    private static Document template() {
        try (InputStream in = DocumentPage.class.getResourceAsStream("document.xhtml")) {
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
