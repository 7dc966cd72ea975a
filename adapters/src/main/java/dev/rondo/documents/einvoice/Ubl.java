package dev.rondo.documents.einvoice;

import static dev.rondo.documents.einvoice.Tag.none;
import static dev.rondo.documents.einvoice.Tag.tag;

import dev.rondo.documents.content.Content;
import dev.rondo.documents.content.Days;
import dev.rondo.v1.Address;
import dev.rondo.v1.InvoiceDocument;
import dev.rondo.v1.Party;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.Optional;

/** Writes UBL 2.1, which has a schema for invoices and another for credit notes. Both fix the order of the elements. */
final class Ubl {
    private static final String NAMESPACE = "urn:oasis:names:specification:ubl:schema:xsd:";

    private final EInvoice invoice;
    private final Content content;
    private final Amounts amounts;
    private final Terms terms;
    private final String kind;

    Ubl(EInvoice invoice) {
        this.invoice = invoice;
        this.content = invoice.content();
        this.amounts = invoice.amounts();
        this.terms = invoice.terms();
        this.kind = content.creditNote() ? "CreditNote" : "Invoice";
    }

    Tag root(String specification, String process) {
        return tag(
                        kind,
                        tag("cbc:CustomizationID", specification),
                        tag("cbc:ProfileID", process),
                        tag("cbc:ID", content.number()),
                        date("cbc:IssueDate", invoice.issued()),
                        terms.due().map(day -> date("cbc:DueDate", day)).orElse(none()),
                        tag("cbc:" + kind + "TypeCode", invoice.typeCode()),
                        tag("cbc:Note", note()),
                        tag("cbc:DocumentCurrencyCode", content.currency()),
                        tag("cbc:TaxCurrencyCode", amounts.taxCurrency()),
                        tag("cbc:BuyerReference", content.buyer().getBuyerReference()),
                        period(content.period()),
                        invoice.corrected().map(Ubl::corrected).orElse(none()),
                        tag("cac:AccountingSupplierParty", seller()),
                        tag("cac:AccountingCustomerParty", buyer()),
                        tag(
                                "cac:Delivery",
                                invoice.delivered()
                                        .map(day -> date("cbc:ActualDeliveryDate", day))
                                        .orElse(none())),
                        means(),
                        tag("cac:PaymentTerms", tag("cbc:Note", terms.text())),
                        tag("cac:TaxTotal", money("cbc:TaxAmount", amounts.tax()))
                                .add(amounts.groups().stream().map(this::group).toList()),
                        tag(
                                        "cac:TaxTotal",
                                        tag("cbc:TaxAmount", amounts.convertedTax())
                                                .with("currencyID", amounts.taxCurrency()))
                                .onlyIf(!amounts.taxCurrency().isEmpty()),
                        totals())
                .add(amounts.lines().stream().map(this::line).toList())
                .with("xmlns", NAMESPACE + kind + "-2")
                .with("xmlns:cac", NAMESPACE + "CommonAggregateComponents-2")
                .with("xmlns:cbc", NAMESPACE + "CommonBasicComponents-2");
    }

    /** What stands between a note's first two {@code #} is read as its subject, so such a note gets "general information". */
    private String note() {
        return invoice.note().matches("(?s).*#.*#.*") ? "#AAI#" + invoice.note() : invoice.note();
    }

    private Tag seller() {
        Trader seller = invoice.seller();
        Party party = seller.party();
        return tag(
                "cac:Party",
                id("cbc:EndpointID", seller.peppolId()),
                tag("cac:PartyIdentification", tag("cbc:ID", seller.fallbackId())),
                address(seller),
                taxId("VAT", seller.vatId()),
                taxId("TAX", seller.otherTaxId()),
                tag(
                        "cac:PartyLegalEntity",
                        tag("cbc:RegistrationName", party.getName()),
                        id("cbc:CompanyID", seller.registration())),
                tag(
                        "cac:Contact",
                        tag("cbc:Name", seller.contact()),
                        tag("cbc:Telephone", party.getPhone()),
                        tag("cbc:ElectronicMail", party.getEmail())));
    }

    private Tag buyer() {
        Trader buyer = invoice.buyer();
        Party party = buyer.party();
        return tag(
                "cac:Party",
                id("cbc:EndpointID", buyer.peppolId()),
                address(buyer),
                taxId("VAT", buyer.vatId()),
                tag(
                        "cac:PartyLegalEntity",
                        tag("cbc:RegistrationName", party.getName()),
                        id("cbc:CompanyID", buyer.registration()),
                        tag("cbc:CompanyID", buyer.fallbackId())),
                tag(
                        "cac:Contact",
                        tag("cbc:Name", party.getContactName()),
                        tag("cbc:ElectronicMail", party.getEmail())));
    }

    private Tag means() {
        Tag account = tag(
                "cac:PayeeFinancialAccount",
                tag("cbc:ID", terms.iban()),
                tag(
                        "cac:FinancialInstitutionBranch",
                        tag("cbc:ID", content.seller().getBic())));
        return tag(
                "cac:PaymentMeans",
                tag("cbc:PaymentMeansCode", terms.means()),
                tag("cbc:PaymentID", content.number()),
                terms.card().map(Ubl::card).orElse(none()),
                account.onlyIf(!terms.iban().isEmpty()));
    }

    private Tag group(Amounts.Group group) {
        return tag(
                "cac:TaxSubtotal",
                money("cbc:TaxableAmount", group.net()),
                money("cbc:TaxAmount", group.tax()),
                tag(
                        "cac:TaxCategory",
                        tag("cbc:ID", group.vat().category()),
                        tag("cbc:Percent", group.vat().percentage()),
                        tag("cbc:TaxExemptionReasonCode", group.vat().exemptionCode()),
                        tag("cbc:TaxExemptionReason", group.exemption()),
                        scheme("VAT")));
    }

    private Tag totals() {
        return tag(
                "cac:LegalMonetaryTotal",
                money("cbc:LineExtensionAmount", amounts.net()),
                money("cbc:TaxExclusiveAmount", amounts.net()),
                money("cbc:TaxInclusiveAmount", amounts.gross()),
                money("cbc:PrepaidAmount", invoice.prepaid()),
                money("cbc:PayableRoundingAmount", amounts.rounding())
                        .onlyIf(amounts.rounding().signum() != 0),
                money("cbc:PayableAmount", invoice.payable()));
    }

    private Tag line(Amounts.Line line) {
        Tag discount = tag(
                "cac:AllowanceCharge",
                tag("cbc:ChargeIndicator", "false"),
                tag("cbc:AllowanceChargeReason", line.item().discountName(content.language())),
                money("cbc:Amount", line.discount()));
        Tag vat = tag(
                "cac:ClassifiedTaxCategory",
                tag("cbc:ID", line.vat().category()),
                tag("cbc:Percent", line.vat().percentage()).onlyIf(!line.vat().equals(Vat.OUT_OF_SCOPE)),
                scheme("VAT"));
        return tag(
                "cac:" + kind + "Line",
                tag("cbc:ID", line.id()),
                tag("cbc:Note", line.note()),
                tag(content.creditNote() ? "cbc:CreditedQuantity" : "cbc:InvoicedQuantity", line.quantity())
                        .with("unitCode", EInvoice.UNIT),
                money("cbc:LineExtensionAmount", line.net()),
                period(line.item().period()),
                discount.onlyIf(line.discount().signum() != 0),
                tag("cac:Item", tag("cbc:Name", invoice.name(line)), vat),
                tag("cac:Price", money("cbc:PriceAmount", line.price())));
    }

    private Tag money(String name, BigDecimal amount) {
        return tag(name, amount).with("currencyID", content.currency());
    }

    private static Tag card(InvoiceDocument.Card card) {
        return tag(
                "cac:CardAccount",
                tag("cbc:PrimaryAccountNumberID", card.getLastFour()),
                tag("cbc:NetworkID", card.getBrand().isBlank() ? "NA" : card.getBrand()));
    }

    private static Tag corrected(EInvoice.Corrected corrected) {
        return tag(
                "cac:BillingReference",
                tag(
                        "cac:InvoiceDocumentReference",
                        tag("cbc:ID", corrected.number()),
                        date("cbc:IssueDate", corrected.issued())));
    }

    private static Tag address(Trader trader) {
        Address address = trader.party().getAddress();
        return tag(
                "cac:PostalAddress",
                tag("cbc:StreetName", address.getLine1()),
                tag("cbc:AdditionalStreetName", address.getLine2()),
                tag("cbc:CityName", address.getCity()),
                tag("cbc:PostalZone", address.getPostalCode()),
                tag("cbc:CountrySubentity", address.getState()),
                tag("cac:Country", tag("cbc:IdentificationCode", trader.country())));
    }

    private static Tag taxId(String scheme, String id) {
        return tag("cac:PartyTaxScheme", tag("cbc:CompanyID", id), scheme(scheme))
                .onlyIf(!id.isEmpty());
    }

    private static Tag scheme(String id) {
        return tag("cac:TaxScheme", tag("cbc:ID", id));
    }

    private static Tag id(String name, Trader.Id id) {
        return tag(name, id.value()).with("schemeID", id.scheme());
    }

    private static Tag period(Optional<Days> period) {
        return period.map(days ->
                        tag("cac:InvoicePeriod", date("cbc:StartDate", days.first()), date("cbc:EndDate", days.last())))
                .orElse(none());
    }

    private static Tag date(String name, LocalDate day) {
        return tag(name, day.toString());
    }
}
