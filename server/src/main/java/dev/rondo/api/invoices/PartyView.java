package dev.rondo.api.invoices;

import dev.rondo.api.parties.AddressView;
import dev.rondo.billing.invoicing.Party;
import dev.rondo.platform.rpc.Replies;
import java.util.List;

/** A document's seller or buyer on the wire. */
final class PartyView {
    private PartyView() {}

    static dev.rondo.v1.Party of(Party party) {
        var view = dev.rondo.v1.Party.newBuilder();
        Replies.set(view::setName, party.name());
        Replies.set(view::setEmail, party.email());
        Replies.set(address -> view.setAddress(AddressView.of(address)), party.address());
        Replies.set(view::setContactName, party.contactName());
        Replies.set(view::setPhone, party.phone());
        Replies.set(view::setTaxId, party.taxId());
        Replies.set(view::setRegistrationId, party.registrationId());
        Replies.set(view::setIban, party.iban());
        Replies.set(view::setBic, party.bic());
        Replies.set(view::setPeppolId, party.peppolId());
        Replies.set(view::setBuyerReference, party.buyerReference());
        Replies.set(view::setLocale, party.locale());
        return view.addAllAddressLines(addressLines(party)).build();
    }

    /** A country that was set only to choose the tax rates does not displace an address in free text. */
    private static List<String> addressLines(Party party) {
        dev.rondo.billing.invoicing.Address address = party.address();
        String printed = party.printedAddress();
        if (address != null && (printed == null || address.line1() != null || address.city() != null)) {
            return AddressView.lines(address);
        }
        return printed == null ? List.of() : printed.lines().toList();
    }
}
