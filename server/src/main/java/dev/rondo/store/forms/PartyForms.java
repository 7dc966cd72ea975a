package dev.rondo.store.forms;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.invoicing.Address;
import dev.rondo.billing.invoicing.Party;

/** Sellers and buyers as JSON. */
public final class PartyForms {
    private PartyForms() {}

    static void write(FormWriter out, Party party) {
        out.text("name", party.name())
                .text("email", party.email())
                .text("address", party.printedAddress())
                .object("postal", party.address(), PartyForms::write)
                .text("contact", party.contactName())
                .text("phone", party.phone())
                .text("taxId", party.taxId())
                .flag("confirmed", party.taxIdConfirmed())
                .word(
                        "taxStatus",
                        party.taxStatus() == Party.TaxStatus.NONE ? null : party.taxStatus(),
                        Vocabularies.TAX_STATUSES)
                .text("registration", party.registrationId())
                .text("iban", party.iban())
                .text("bic", party.bic())
                .text("peppolId", party.peppolId())
                .text("reference", party.buyerReference())
                .text("locale", party.locale());
    }

    static Party party(FormReader in) {
        return new Party(
                in.optional("name", in::text),
                in.optional("email", in::text),
                in.optional("address", in::text),
                in.optionalObject("postal", PartyForms::address),
                in.optional("contact", in::text),
                in.optional("phone", in::text),
                in.optional("taxId", in::text),
                in.flag("confirmed"),
                requireNonNullElse(
                        in.optional("taxStatus", name -> in.word(name, Vocabularies.TAX_STATUSES)),
                        Party.TaxStatus.NONE),
                in.optional("registration", in::text),
                in.optional("iban", in::text),
                in.optional("bic", in::text),
                in.optional("peppolId", in::text),
                in.optional("reference", in::text),
                in.optional("locale", in::text));
    }

    static void write(FormWriter out, Address address) {
        out.text("line1", address.line1())
                .text("line2", address.line2())
                .text("postalCode", address.postalCode())
                .text("city", address.city())
                .text("state", address.state())
                .text("country", address.country());
    }

    static Address address(FormReader in) {
        return new Address(
                in.optional("line1", in::text),
                in.optional("line2", in::text),
                in.optional("postalCode", in::text),
                in.optional("city", in::text),
                in.optional("state", in::text),
                in.optional("country", in::text));
    }
}
