package dev.rondo.api.invoices;

import dev.rondo.billing.invoicing.Party;
import dev.rondo.platform.rpc.Replies;

/** A document's seller or buyer on the wire. */
final class PartyView {
    private PartyView() {}

    static dev.rondo.v1.Party of(Party party) {
        var view = dev.rondo.v1.Party.newBuilder();
        Replies.set(view::setName, party.name());
        Replies.set(view::setEmail, party.email());
        Replies.set(address -> address.lines().forEach(view::addAddressLines), party.printedAddress());
        return view.build();
    }
}
