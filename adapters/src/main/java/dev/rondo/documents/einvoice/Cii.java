package dev.rondo.documents.einvoice;

import static dev.rondo.documents.einvoice.Tag.none;
import static dev.rondo.documents.einvoice.Tag.tag;

import dev.rondo.documents.content.Content;
import dev.rondo.documents.content.Days;
import dev.rondo.v1.Address;
import dev.rondo.v1.InvoiceDocument;
import dev.rondo.v1.Party;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.Optional;

/** Writes UN/CEFACT's Cross Industry Invoice. Its schema fixes the order of the elements. */
final class Cii {
    private static final String NAMESPACE = "urn:un:unece:uncefact:data:standard:";

    private final EInvoice invoice;
    private final Content content;
    private final Amounts amounts;
    private final Terms terms;

    Cii(EInvoice invoice) {
        this.invoice = invoice;
        this.content = invoice.content();
        this.amounts = invoice.amounts();
        this.terms = invoice.terms();
    }

    Tag root(String specification, String process) {
        Tag context = tag(
                "rsm:ExchangedDocumentContext",
                tag("ram:BusinessProcessSpecifiedDocumentContextParameter", tag("ram:ID", process)),
                tag("ram:GuidelineSpecifiedDocumentContextParameter", tag("ram:ID", specification)));
        Tag heading = tag(
                "rsm:ExchangedDocument",
                tag("ram:ID", content.number()),
                tag("ram:TypeCode", invoice.typeCode()),
                date("ram:IssueDateTime", invoice.issued()),
                tag("ram:IncludedNote", tag("ram:Content", invoice.note())));
        Tag agreement = tag(
                "ram:ApplicableHeaderTradeAgreement",
                tag("ram:BuyerReference", content.buyer().getBuyerReference()),
                seller(),
                buyer());
        Tag transaction = tag("rsm:SupplyChainTradeTransaction")
                .add(amounts.lines().stream().map(this::line).toList())
                .add(agreement, delivery(), settlement());
        return tag("rsm:CrossIndustryInvoice", context, heading, transaction)
                .with("xmlns:rsm", NAMESPACE + "CrossIndustryInvoice:100")
                .with("xmlns:ram", NAMESPACE + "ReusableAggregateBusinessInformationEntity:100")
                .with("xmlns:qdt", NAMESPACE + "QualifiedDataType:100")
                .with("xmlns:udt", NAMESPACE + "UnqualifiedDataType:100");
    }

    private Tag line(Amounts.Line line) {
        Tag vat = tag(
                "ram:ApplicableTradeTax",
                tag("ram:TypeCode", "VAT"),
                tag("ram:CategoryCode", line.vat().category()),
                tag("ram:RateApplicablePercent", line.vat().percentage())
                        .onlyIf(!line.vat().equals(Vat.OUT_OF_SCOPE)));
        Tag discount = tag(
                "ram:SpecifiedTradeAllowanceCharge",
                tag("ram:ChargeIndicator", tag("udt:Indicator", "false")),
                tag("ram:ActualAmount", line.discount()),
                tag("ram:Reason", line.item().discountName(content.language())));
        return tag(
                "ram:IncludedSupplyChainTradeLineItem",
                tag(
                        "ram:AssociatedDocumentLineDocument",
                        tag("ram:LineID", line.id()),
                        tag("ram:IncludedNote", tag("ram:Content", line.note()))),
                tag("ram:SpecifiedTradeProduct", tag("ram:Name", invoice.name(line))),
                tag(
                        "ram:SpecifiedLineTradeAgreement",
                        tag("ram:NetPriceProductTradePrice", tag("ram:ChargeAmount", line.price()))),
                tag(
                        "ram:SpecifiedLineTradeDelivery",
                        tag("ram:BilledQuantity", line.quantity()).with("unitCode", EInvoice.UNIT)),
                tag(
                        "ram:SpecifiedLineTradeSettlement",
                        vat,
                        period(line.item().period()),
                        discount.onlyIf(line.discount().signum() != 0),
                        tag(
                                "ram:SpecifiedTradeSettlementLineMonetarySummation",
                                tag("ram:LineTotalAmount", line.net()))));
    }

    private Tag seller() {
        Trader seller = invoice.seller();
        Party party = seller.party();
        return tag(
                "ram:SellerTradeParty",
                tag("ram:ID", seller.fallbackId()),
                tag("ram:Name", party.getName()),
                tag("ram:SpecifiedLegalOrganization", id("ram:ID", seller.registration())),
                tag(
                        "ram:DefinedTradeContact",
                        tag("ram:PersonName", seller.contact()),
                        tag("ram:TelephoneUniversalCommunication", tag("ram:CompleteNumber", party.getPhone())),
                        tag("ram:EmailURIUniversalCommunication", tag("ram:URIID", party.getEmail()))),
                address(seller),
                tag("ram:URIUniversalCommunication", id("ram:URIID", seller.electronicAddress())),
                taxId("VA", seller.vatId()),
                taxId("FC", seller.otherTaxId()));
    }

    private Tag buyer() {
        Trader buyer = invoice.buyer();
        return tag(
                "ram:BuyerTradeParty",
                tag("ram:Name", buyer.party().getName()),
                tag(
                        "ram:SpecifiedLegalOrganization",
                        id("ram:ID", buyer.registration()),
                        tag("ram:ID", buyer.fallbackId())),
                tag(
                        "ram:DefinedTradeContact",
                        tag("ram:PersonName", buyer.party().getContactName())),
                address(buyer),
                tag("ram:URIUniversalCommunication", id("ram:URIID", buyer.electronicAddress())),
                taxId("VA", buyer.vatId()));
    }

    /** The schema requires this element and XRechnung an element in it, so a period's last day stands for its delivery. */
    private Tag delivery() {
        LocalDate day = invoice.delivered()
                .orElseGet(() -> content.period().orElseThrow().last());
        return tag(
                "ram:ApplicableHeaderTradeDelivery",
                tag("ram:ActualDeliverySupplyChainEvent", date("ram:OccurrenceDateTime", day)));
    }

    private Tag settlement() {
        return tag(
                        "ram:ApplicableHeaderTradeSettlement",
                        tag("ram:PaymentReference", content.number()),
                        tag("ram:TaxCurrencyCode", amounts.taxCurrency()),
                        tag("ram:InvoiceCurrencyCode", content.currency()),
                        means())
                .add(amounts.groups().stream().map(Cii::group).toList())
                .add(
                        period(content.period()),
                        tag(
                                "ram:SpecifiedTradePaymentTerms",
                                tag("ram:Description", terms.text()),
                                terms.due()
                                        .map(day -> date("ram:DueDateDateTime", day))
                                        .orElse(none())),
                        totals(),
                        invoice.corrected().map(Cii::corrected).orElse(none()));
    }

    private Tag means() {
        return tag(
                "ram:SpecifiedTradeSettlementPaymentMeans",
                tag("ram:TypeCode", terms.means()),
                tag(
                        "ram:ApplicableTradeSettlementFinancialCard",
                        tag(
                                "ram:ID",
                                terms.card()
                                        .map(InvoiceDocument.Card::getLastFour)
                                        .orElse(""))),
                tag("ram:PayeePartyCreditorFinancialAccount", tag("ram:IBANID", terms.iban())),
                tag(
                                "ram:PayeeSpecifiedCreditorFinancialInstitution",
                                tag("ram:BICID", content.seller().getBic()))
                        .onlyIf(!terms.iban().isEmpty()));
    }

    private Tag totals() {
        return tag(
                "ram:SpecifiedTradeSettlementHeaderMonetarySummation",
                tag("ram:LineTotalAmount", amounts.net()),
                tag("ram:TaxBasisTotalAmount", amounts.net()),
                tag("ram:TaxTotalAmount", amounts.tax()).with("currencyID", content.currency()),
                tag("ram:TaxTotalAmount", amounts.convertedTax())
                        .with("currencyID", amounts.taxCurrency())
                        .onlyIf(!amounts.taxCurrency().isEmpty()),
                tag("ram:RoundingAmount", amounts.rounding())
                        .onlyIf(amounts.rounding().signum() != 0),
                tag("ram:GrandTotalAmount", amounts.gross()),
                tag("ram:TotalPrepaidAmount", invoice.prepaid()),
                tag("ram:DuePayableAmount", invoice.payable()));
    }

    private static Tag group(Amounts.Group group) {
        return tag(
                "ram:ApplicableTradeTax",
                tag("ram:CalculatedAmount", group.tax()),
                tag("ram:TypeCode", "VAT"),
                tag("ram:ExemptionReason", group.exemption()),
                tag("ram:BasisAmount", group.net()),
                tag("ram:CategoryCode", group.vat().category()),
                tag("ram:ExemptionReasonCode", group.vat().exemptionCode()),
                tag("ram:RateApplicablePercent", group.vat().percentage()));
    }

    private static Tag corrected(EInvoice.Corrected corrected) {
        return tag(
                "ram:InvoiceReferencedDocument",
                tag("ram:IssuerAssignedID", corrected.number()),
                tag("ram:FormattedIssueDateTime", day("qdt:DateTimeString", corrected.issued())));
    }

    private static Tag address(Trader trader) {
        Address address = trader.party().getAddress();
        return tag(
                "ram:PostalTradeAddress",
                tag("ram:PostcodeCode", address.getPostalCode()),
                tag("ram:LineOne", address.getLine1()),
                tag("ram:LineTwo", address.getLine2()),
                tag("ram:CityName", address.getCity()),
                tag("ram:CountryID", trader.country()),
                tag("ram:CountrySubDivisionName", address.getState()));
    }

    private static Tag taxId(String scheme, String id) {
        return tag("ram:SpecifiedTaxRegistration", tag("ram:ID", id).with("schemeID", scheme));
    }

    private static Tag id(String name, Trader.Id id) {
        return tag(name, id.value()).with("schemeID", id.scheme());
    }

    private static Tag period(Optional<Days> period) {
        return period.map(days -> tag(
                        "ram:BillingSpecifiedPeriod",
                        date("ram:StartDateTime", days.first()),
                        date("ram:EndDateTime", days.last())))
                .orElse(none());
    }

    private static Tag date(String name, LocalDate day) {
        return tag(name, day("udt:DateTimeString", day));
    }

    private static Tag day(String name, LocalDate day) {
        return tag(name, DateTimeFormatter.BASIC_ISO_DATE.format(day)).with("format", "102");
    }
}
