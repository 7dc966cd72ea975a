package dev.rondo.documents;

import static dev.rondo.v1.InvoiceLine.Type.TYPE_CARRIED;
import static dev.rondo.v1.InvoiceLine.Type.TYPE_FEE;
import static dev.rondo.v1.InvoiceLine.Type.TYPE_ONE_OFF;
import static dev.rondo.v1.InvoiceLine.Type.TYPE_PREPAID_CREDIT;
import static dev.rondo.v1.InvoiceLine.Type.TYPE_PRORATION;
import static dev.rondo.v1.InvoiceLine.Type.TYPE_RECURRING;
import static dev.rondo.v1.InvoiceLine.Type.TYPE_SEAT;
import static dev.rondo.v1.InvoiceLine.Type.TYPE_SETUP;
import static dev.rondo.v1.InvoiceLine.Type.TYPE_SHIPPING;
import static dev.rondo.v1.InvoiceLine.Type.TYPE_USAGE;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.ByteString;
import com.google.protobuf.Timestamp;
import dev.rondo.v1.Address;
import dev.rondo.v1.CollectionMethod;
import dev.rondo.v1.CreditNote;
import dev.rondo.v1.CreditNoteDocument;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.InvoiceDocument;
import dev.rondo.v1.InvoiceLine;
import dev.rondo.v1.InvoiceStatus;
import dev.rondo.v1.Party;
import dev.rondo.v1.Payment;
import dev.rondo.v1.Tax;
import dev.rondo.v1.TaxBehavior;
import dev.rondo.wire.Times;
import java.awt.Color;
import java.awt.RenderingHints;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import javax.imageio.ImageIO;

/** An invoice on terms from a Berlin firm to one in Munich. Its tax and totals follow from its lines, as a server's do. */
final class Sample {
    static final Tax STANDARD = rate("VAT", "19", "S");
    static final Tax REDUCED = rate("VAT", "7", "S");
    static final Tax ZERO_RATED = rate("VAT", "0", "Z");
    static final Tax EXEMPT = rate("VAT", "0", "E");
    static final Tax REVERSE_CHARGE = rate("VAT", "0", "AE");
    static final Tax EXPORT = rate("VAT", "0", "G");
    static final Tax OUT_OF_SCOPE = rate("VAT", "0", "O");

    final Invoice.Builder invoice = Invoice.newBuilder()
            .setNumber(42)
            .setDocumentNumber("NL-2027-42")
            .setCurrency("eur")
            .setStatus(InvoiceStatus.INVOICE_STATUS_OPEN)
            .setCollectionMethod(CollectionMethod.COLLECTION_METHOD_SEND_INVOICE)
            .setCreatedAt(day("2027-02-01"))
            .setDueAt(day("2027-03-03"));
    final InvoiceDocument.Builder document =
            InvoiceDocument.newBuilder().setTimezone("Europe/Berlin").setLivemode(true);
    final Party.Builder seller = located("Nordlicht Software GmbH", "Torstraße 140", "10119", "Berlin", "DE")
            .setEmail("billing@nordlicht.example")
            .setPhone("+49 30 5550123")
            .setTaxId("DE123456789")
            .setRegistrationId("HRB 204711 B")
            .setIban("DE89370400440532013000")
            .setBic("COBADEFFXXX")
            .setPeppolId("9930:DE123456789");
    Party.Builder buyer = located("Huber & Söhne KG", "Leopoldstraße 8", "80802", "München", "DE")
            .setContactName("Anna Huber")
            .setEmail("anna@huber.example")
            .setTaxId("DE987654321")
            .setPeppolId("9930:DE987654321")
            .setBuyerReference("PO-7731");

    private final List<Tax> rates = new ArrayList<>();

    static Tax rate(String name, String percentage, String category) {
        return Tax.newBuilder()
                .setName(name)
                .setPercentage(percentage)
                .setCategory(category)
                .build();
    }

    static Party.Builder located(String name, String street, String postalCode, String city, String country) {
        return Party.newBuilder()
                .setName(name)
                .addAllAddressLines(List.of(street, postalCode + " " + city, country))
                .setAddress(Address.newBuilder()
                        .setLine1(street)
                        .setPostalCode(postalCode)
                        .setCity(city)
                        .setCountry(country));
    }

    static Timestamp day(String date) {
        return Times.timestamp(
                LocalDate.parse(date).atStartOfDay(ZoneId.of("Europe/Berlin")).toInstant());
    }

    /** Adds a line for February, without tax in its amount. */
    @CanIgnoreReturnValue
    InvoiceLine.Builder line(InvoiceLine.Type type, String description, String quantity, long amount, Tax... taxes) {
        var units = new BigDecimal(quantity);
        BigDecimal unitAmount =
                units.signum() == 0 ? units : BigDecimal.valueOf(amount).divide(units, 6, RoundingMode.HALF_UP);
        InvoiceLine.Builder line = invoice.addLinesBuilder()
                .setId("line" + invoice.getLinesCount())
                .setType(type)
                .setDescription(description)
                .setQuantity(quantity)
                .setAmount(amount)
                .setUnitAmount(unitAmount.stripTrailingZeros().toPlainString())
                .setTaxBehavior(TaxBehavior.TAX_BEHAVIOR_EXCLUSIVE)
                .setPeriodStart(day("2027-02-01"))
                .setPeriodEnd(day(type == TYPE_ONE_OFF || type == TYPE_PREPAID_CREDIT ? "2027-02-01" : "2027-03-01"));
        for (Tax tax : taxes) {
            if (!rates.contains(tax)) {
                rates.add(tax);
            }
            line.addTaxIndexes(rates.indexOf(tax));
        }
        return line;
    }

    /** Adds a line of every type, and every wording that the billing rules generate. */
    @CanIgnoreReturnValue
    Sample everyLine(boolean inclusive, Tax... taxes) {
        int first = invoice.getLinesCount();
        line(TYPE_RECURRING, "Studio plan", "1", 149_900, taxes)
                .setDiscountAmount(14_990)
                .addCouponNames("Spring offer");
        line(TYPE_SEAT, "Editors", "7", 4800, taxes).setFreeQuantity("2");
        line(TYPE_SETUP, "Setup fee", "1", 999, taxes).setDiscountAmount(999);
        line(TYPE_USAGE, "API calls", "1234567.5", 1851, taxes)
                .setFreeQuantity("1000")
                .setPeriodStart(day("2027-01-01"))
                .setPeriodEnd(day("2027-02-01"));
        line(TYPE_USAGE, "Storage", "0", 0, taxes);
        line(TYPE_USAGE, "Renders, further usage (quantity is the period's new total)", "90", -333, taxes)
                .setDiscountAmount(-33);
        line(TYPE_PRORATION, "Unused time on Starter", "1", -1451, taxes);
        line(TYPE_PRORATION, "Unused time on removed Editors", "1", -201, taxes);
        line(TYPE_PRORATION, "Remaining time on Editors", "3", 1000, taxes);
        line(TYPE_PRORATION, "Changes to the plan", "1", 77, taxes);
        line(TYPE_PRORATION, "Changes to Editors", "1", 78, taxes);
        line(TYPE_SHIPPING, "Courier", "1", 495, taxes);
        line(TYPE_FEE, "Rest of the committed term", "1", 5997, taxes);
        line(TYPE_ONE_OFF, "Workshop", "1.5", 18_000, taxes);
        if (inclusive) {
            invoice.getLinesBuilderList().stream()
                    .skip(first)
                    .forEach(line -> line.setTaxBehavior(TaxBehavior.TAX_BEHAVIOR_INCLUSIVE));
        }
        line(TYPE_FEE, "Processing fee", "1", 123);
        line(TYPE_CARRIED, "Carried from an earlier invoice", "1", 31);
        line(TYPE_PREPAID_CREDIT, "Credit of 1200.00 EUR", "1", 100_000);
        return this;
    }

    @CanIgnoreReturnValue
    Sample branded() {
        document.getBrandingBuilder().setColor("#0f766e").setLogo(logo("png"));
        invoice.setFooter(
                "Nordlicht Software GmbH · Amtsgericht Charlottenburg, HRB 204711 B · Geschäftsführerin: Mara Lindqvist\nnordlicht.example");
        return this;
    }

    @CanIgnoreReturnValue
    Sample paidByCard() {
        long total = build().getInvoice().getTotal();
        invoice.setCollectionMethod(CollectionMethod.COLLECTION_METHOD_CHARGE_AUTOMATICALLY)
                .setStatus(InvoiceStatus.INVOICE_STATUS_PAID)
                .setAmountPaid(total - invoice.getCreditApplied())
                .setPaidAt(day("2027-02-02"));
        invoice.addPaymentsBuilder()
                .setStatus(Payment.Status.STATUS_DECLINED)
                .setPaymentMethodId("old")
                .setAmount(total);
        invoice.addPaymentsBuilder()
                .setStatus(Payment.Status.STATUS_PAID)
                .setPaymentMethodId("new")
                .setAmount(invoice.getAmountPaid())
                .setPaidAt(day("2027-02-02"));
        document.addCardsBuilder()
                .setPaymentMethodId("old")
                .setBrand("mastercard")
                .setLastFour("0002");
        document.addCardsBuilder().setPaymentMethodId("new").setBrand("visa").setLastFour("4242");
        return this;
    }

    InvoiceDocument build() {
        Invoice.Builder built = invoice.build().toBuilder().setSeller(seller).setBuyer(buyer);
        built.getLinesBuilderList().forEach(line -> line.setNetAmount(net(line)));
        for (int index = 0; index < rates.size(); index++) {
            long taxable = 0;
            long exclusive = 0;
            long included = 0;
            for (InvoiceLine line : built.getLinesList()) {
                if (line.getTaxIndexesList().contains(index)) {
                    boolean inclusive = line.getTaxBehavior() == TaxBehavior.TAX_BEHAVIOR_INCLUSIVE;
                    taxable += line.getNetAmount();
                    exclusive += inclusive ? 0 : line.getNetAmount();
                    included += inclusive ? line.getAmount() - line.getDiscountAmount() - line.getNetAmount() : 0;
                }
            }
            Tax rate = rates.get(index);
            long tax = rate.getCategory().equals("S")
                    ? included + scale(exclusive, Double.parseDouble(rate.getPercentage()) / 100)
                    : 0;
            built.addTaxes(rate.toBuilder().setTaxableAmount(taxable).setAmount(tax))
                    .setTax(built.getTax() + tax);
        }
        built.setTotal(built.getLinesList().stream()
                        .mapToLong(InvoiceLine::getNetAmount)
                        .sum()
                + built.getTax());
        built.setAmountDue(Math.max(
                0, built.getTotal() - built.getCreditApplied() - built.getAmountCredited() - built.getAmountPaid()));
        return document.setInvoice(built).build();
    }

    /** Takes all of the invoice back, with so many cents more of its first tax, as the note that uses an invoice up may. */
    CreditNoteDocument creditNote(long moreTax) {
        Invoice corrected = build().getInvoice();
        var note = CreditNote.newBuilder()
                .setNumber(3)
                .setDocumentNumber("NL-K-3")
                .setInvoiceDocumentNumber(corrected.getDocumentNumber())
                .setCurrency(corrected.getCurrency())
                .setSeller(seller)
                .setBuyer(buyer)
                .setCreatedAt(day("2027-02-10"))
                .setReason("Ordered twice")
                .setFooter(corrected.getFooter())
                .addAllTaxes(corrected.getTaxesList())
                .setTax(corrected.getTax() + moreTax)
                .setTotal(corrected.getTotal() + moreTax)
                .setAmountOffInvoice(corrected.getTotal() + moreTax);
        if (moreTax != 0) {
            note.getTaxesBuilder(0).setAmount(note.getTaxes(0).getAmount() + moreTax);
        }
        if (corrected.hasConvertedTax()) {
            note.setConvertedTax(corrected.getConvertedTax());
        }
        corrected
                .getLinesList()
                .forEach(line -> note.addLinesBuilder()
                        .setInvoiceLineId(line.getId())
                        .setDescription(line.getDescription())
                        .setAmount(line.getAmount() - line.getDiscountAmount())
                        .setNetAmount(line.getNetAmount())
                        .setPeriodStart(line.getPeriodStart())
                        .setPeriodEnd(line.getPeriodEnd())
                        .addAllTaxIndexes(line.getTaxIndexesList()));
        return CreditNoteDocument.newBuilder()
                .setCreditNote(note)
                .addAllInvoiceLines(corrected.getLinesList())
                .setInvoiceCreatedAt(corrected.getCreatedAt())
                .setTimezone(document.getTimezone())
                .setLivemode(document.getLivemode())
                .setBranding(document.getBranding())
                .build();
    }

    /** Three discs, on nothing in a PNG. */
    static ByteString logo(String format) {
        var image = new BufferedImage(
                520, 240, format.equals("png") ? BufferedImage.TYPE_INT_ARGB : BufferedImage.TYPE_INT_RGB);
        var canvas = image.createGraphics();
        canvas.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
        for (int disc = 0; disc < 3; disc++) {
            canvas.setColor(new Color(15, 118, 110, 90 + 70 * disc));
            canvas.fillOval(40 + 140 * disc, 20, 200, 200);
        }
        var file = ByteString.newOutput();
        try {
            ImageIO.write(image, format, file);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return file.toByteString();
    }

    /** A buyer who is freed from tax pays an inclusive price less the seller's 19%. */
    private long net(InvoiceLine.Builder line) {
        long amount = line.getAmount() - line.getDiscountAmount();
        if (line.getTaxBehavior() != TaxBehavior.TAX_BEHAVIOR_INCLUSIVE || line.getTaxIndexesCount() == 0) {
            return amount;
        }
        Tax rate = rates.get(line.getTaxIndexes(0));
        boolean freed = Set.of("E", "AE").contains(rate.getCategory());
        return scale(amount, 100 / (100 + (freed ? 19 : Double.parseDouble(rate.getPercentage()))));
    }

    private static long scale(long amount, double factor) {
        return BigDecimal.valueOf(amount * factor)
                .setScale(0, RoundingMode.HALF_UP)
                .longValue();
    }
}
