package dev.rondo.documents;

import com.google.protobuf.Timestamp;
import dev.rondo.json.Style;
import dev.rondo.json.Words;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.InvoiceDocument;
import dev.rondo.v1.InvoiceLine;
import dev.rondo.v1.InvoiceStatus;
import dev.rondo.wire.Currencies;
import dev.rondo.wire.Times;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.text.NumberFormat;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Currency;
import java.util.Locale;
import java.util.Objects;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.xml.sax.SAXException;

/** Fills {@code invoice.xhtml} in. What people typed goes in as text nodes, so it can never be read as markup. */
final class InvoicePage {
    private final InvoiceDocument document;
    private final Invoice invoice;
    private final DateTimeFormatter dates;
    private final NumberFormat money = NumberFormat.getCurrencyInstance(Locale.US);
    private final Document page = template();

    InvoicePage(InvoiceDocument document) {
        this.document = document;
        this.invoice = document.getInvoice();
        this.dates = DateTimeFormatter.ofPattern("MMM d, uuuu", Locale.US).withZone(ZoneId.of(document.getTimezone()));
        money.setCurrency(Currency.getInstance(invoice.getCurrency().toUpperCase(Locale.ROOT)));
        money.setMinimumFractionDigits(Currencies.exponent(invoice.getCurrency()));
        money.setMaximumFractionDigits(Currencies.exponent(invoice.getCurrency()));
    }

    Document build() {
        String title = invoice.hasNumber() ? "Invoice " + invoice.getNumber() : "Upcoming invoice";
        String status = Objects.requireNonNullElse(
                Words.of(InvoiceStatus.getDescriptor()).word(invoice.getStatus().getValueDescriptor(), Style.EPD), "");
        write(slot("title"), title);
        write(slot("heading"), title);
        write(slot("footer"), document.getMerchantName() + " · " + title);
        write(slot("status"), status).setAttribute("class", status);
        if (document.getLivemode()) {
            Element notice = slot("test-mode");
            notice.getParentNode().removeChild(notice);
        }
        parties();
        invoice.getLinesList().forEach(this::line);
        totals();
        return page;
    }

    private void parties() {
        add(slot("seller"), "div", "name", document.getMerchantName());
        document.getMerchantAddress().lines().forEach(line -> add(slot("seller"), "div", "", line));
        if (!document.getCustomerName().isBlank()) {
            add(slot("buyer"), "div", "name", document.getCustomerName());
        }
        add(slot("buyer"), "div", "", document.getCustomerEmail());
        write(slot("issued"), date(invoice.getCreatedAt()));
        write(
                slot("period"),
                invoice.hasPeriodStart() ? period(invoice.getPeriodStart(), invoice.getPeriodEnd()) : "–");
        write(slot("currency"), invoice.getCurrency().toUpperCase(Locale.ROOT));
    }

    private void line(InvoiceLine line) {
        Element row = add(slot("lines"), "tr", "", "");
        Element description = add(row, "td", "", line.getDescription());
        if (line.hasPeriodStart() && line.hasPeriodEnd()) {
            add(description, "div", "note", period(line.getPeriodStart(), line.getPeriodEnd()));
        }
        add(row, "td", "number", quantity(line.getQuantity()));
        Element amount = add(row, "td", "number", money(line.getAmount()));
        if (line.getDiscountAmount() != 0) {
            add(amount, "div", "note", money(line.getDiscountAmount()) + " off");
        }
    }

    private void totals() {
        total("Subtotal", invoice.getSubtotal(), "");
        deduction("Discount", invoice.getDiscount());
        total("Total", invoice.getTotal(), "strong");
        deduction("Credit applied", invoice.getCreditApplied());
        deduction("Paid", invoice.getAmountPaid());
        switch (invoice.getStatus()) {
            case INVOICE_STATUS_CARRIED ->
                total("Carried to the next invoice", invoice.getTotal() - invoice.getCreditApplied(), "due");
            case INVOICE_STATUS_VOID -> total("Amount due", 0, "due");
            default -> total("Amount due", invoice.getAmountDue(), "due");
        }
        if (invoice.getTotal() < 0) {
            total("Added to credit balance", -invoice.getTotal(), "");
        }
        if (invoice.getAmountRefunded() != 0) {
            total("Refunded", invoice.getAmountRefunded(), "");
        }
    }

    private void deduction(String label, long amount) {
        if (amount != 0) {
            total(label, -amount, "");
        }
    }

    private void total(String label, long amount, String style) {
        Element row = add(slot("totals"), "tr", style, "");
        add(row, "td", "", label);
        add(row, "td", "number", money(amount));
    }

    private String money(long minor) {
        return money.format(Currencies.major(minor, invoice.getCurrency()));
    }

    private static String quantity(String decimal) {
        NumberFormat format = NumberFormat.getNumberInstance(Locale.US);
        format.setMaximumFractionDigits(20);
        return decimal.isEmpty() ? "" : format.format(new BigDecimal(decimal));
    }

    private String period(Timestamp start, Timestamp end) {
        return start.equals(end) ? date(start) : date(start) + " – " + date(end);
    }

    private String date(Timestamp time) {
        return dates.format(Times.instant(time));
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
        try (InputStream in = InvoicePage.class.getResourceAsStream("invoice.xhtml")) {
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
            throw new IllegalStateException("The invoice template can't be read", e);
        }
    }
}
