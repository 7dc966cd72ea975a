package dev.rondo.web.dashboard.customers;

import static dev.rondo.web.kit.view.Field.Kind.CHECKBOX;
import static dev.rondo.web.kit.view.Field.Kind.SELECT;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.Address;
import dev.rondo.v1.CheckTaxIdRequest;
import dev.rondo.v1.Customer;
import dev.rondo.v1.TaxExempt;
import dev.rondo.v1.TaxIdCheck;
import dev.rondo.web.dashboard.fragments.CustomerFragments;
import dev.rondo.web.dashboard.fragments.Places;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block;
import dev.rondo.web.kit.view.Block.Section;
import dev.rondo.web.kit.view.Facts;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Part.Group;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A customer's billing details, in their form and on their page. */
final class BillingDetailsParts {
    private BillingDetailsParts() {}

    static void addFields(Form form, Customer customer) {
        if (!customer.hasTaxId()) {
            form.preset("tax_id_confirmed", "true");
        }
        form.add(
                Places.addressFields("address", "The country and state choose the tax rates."),
                Group.of(
                        "Tax",
                        "",
                        TEXT.field("tax_id", "Tax id").half().hint("Such as a VAT id."),
                        SELECT.field("tax_exempt", "Tax")
                                .half()
                                .of(
                                        new Option(TaxExempt.TAX_EXEMPT_NONE, "By the rates", ""),
                                        new Option(TaxExempt.TAX_EXEMPT_EXEMPT, "Exempt", ""),
                                        new Option(TaxExempt.TAX_EXEMPT_REVERSE, "Always reverse charge", "")),
                        CHECKBOX.field("tax_id_confirmed", "I have checked this tax id")
                                .hint("A confirmed VAT id in another member state of the EU is reverse-charged.")),
                Group.of(
                                "Documents",
                                "",
                                TEXT.field("locale", "Language").half().hint("Such as en, de, fr, es or en-GB."),
                                TEXT.field("buyer_reference", "Buyer's reference")
                                        .half()
                                        .hint("An order number, or a Leitweg-ID."),
                                TEXT.field("peppol_id", "Peppol id").hint("Scheme and id, such as 9930:DE123456788."))
                        .fold());
    }

    /** Empty if none is set. */
    static List<Block> section(Visit visit, Customer customer) {
        Address address = customer.getAddress();
        String lines = Stream.of(
                        address.getLine1(),
                        address.getLine2(),
                        (address.getPostalCode() + " " + address.getCity()).strip(),
                        address.getState(),
                        Places.country(address.getCountry()))
                .filter(line -> !line.isEmpty())
                .collect(Collectors.joining("\n"));
        var facts = new Facts()
                .add("Address", lines)
                .add(
                        "Tax id",
                        Text.of(customer.getTaxId()).over(customer.getTaxIdConfirmed() ? "Confirmed" : "Not confirmed"))
                .add("VIES", check(visit, customer.getTaxIdCheck()))
                .add(
                        "Tax",
                        switch (customer.getTaxExempt()) {
                            case TAX_EXEMPT_EXEMPT -> "Exempt";
                            case TAX_EXEMPT_REVERSE -> "Always reverse charge";
                            default -> "";
                        })
                .add("Language", Locale.forLanguageTag(customer.getLocale()).getDisplayName(Locale.US))
                .add("Buyer's reference", customer.getBuyerReference())
                .add("Peppol id", customer.getPeppolId());
        List<Link> ask = customer.hasTaxId()
                ? visit.ifAllowed(
                        "customers:write", new Link("Ask VIES", Addresses.customer(customer.getId() + "/check-tax-id")))
                : List.of();
        return facts.facts().isEmpty() ? List.of() : List.of(new Section("Billing details", ask, facts));
    }

    static HttpResponse askVies(Visit visit) {
        Customer customer = CustomerFragments.load(visit, visit.id());
        String address = Addresses.customer(customer.getId());
        Page page = new Page("Ask VIES")
                .under(Labels.name(customer), address)
                .saying("The EU's register is asked about " + customer.getTaxId()
                        + ". A yes confirms it, and a no is only shown.");
        return visit.form().serve(page, "Ask VIES", () -> {
            Customer checked = visit.rpcs
                    .customers()
                    .checkTaxId(CheckTaxIdRequest.newBuilder()
                            .setId(customer.getId())
                            .build());
            return visit.done(
                    address, "VIES: " + check(visit, checked.getTaxIdCheck()).value() + ".");
        });
    }

    private static Text check(Visit visit, TaxIdCheck check) {
        Text verdict = switch (check.getStatus()) {
            case STATUS_VALID -> Text.badge("Valid", Tone.GOOD);
            case STATUS_INVALID -> Text.badge("Invalid", Tone.BAD);
            case STATUS_PENDING, STATUS_UNAVAILABLE -> Text.badge("No answer", Tone.WARNING);
            default -> Text.of("");
        };
        return verdict.over(
                Stream.of(visit.dates.day(check.getCheckedAt()), check.getName(), check.getConsultationNumber())
                        .filter(line -> !line.isEmpty())
                        .collect(Collectors.joining("\n")));
    }
}
