package dev.rondo.store.forms;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rondo.billing.invoicing.PaymentTerms;
import dev.rondo.billing.subscriptions.Details;
import dev.rondo.billing.subscriptions.Shipping;

/** A subscription's details and shipping addresses as JSON. */
public final class DetailsForms {
    public static final Form<Shipping.Address> ADDRESS =
            new Form<>("address", 1, DetailsForms::write, DetailsForms::address);

    private DetailsForms() {}

    static void write(FormWriter out, Details details) {
        out.optionalNumber("daysUntilDue", details.terms().daysUntilDue())
                .text("cardId", details.cardId())
                .flag("cardNamed", details.cardNamed())
                .object("shipping", details.shipping(), DetailsForms::write)
                .flag("coverFee", details.coverFee())
                .map("metadata", details.metadata())
                .text("externalId", details.externalId());
    }

    static Details details(FormReader in) {
        return new Details(
                new PaymentTerms(in.optional("daysUntilDue", in::count)),
                in.optional("cardId", in::id),
                in.flag("cardNamed"),
                in.optionalObject("shipping", DetailsForms::shipping),
                in.flag("coverFee"),
                in.map("metadata", JsonNode::asText),
                in.optional("externalId", in::text));
    }

    private static void write(FormWriter out, Shipping shipping) {
        out.object("address", shipping.address(), DetailsForms::write)
                .object(
                        "option",
                        shipping.option(),
                        (option, it) -> option.text("id", it.id())
                                .text("name", it.name())
                                .number("amount", it.amount()));
    }

    private static Shipping shipping(FormReader in) {
        return new Shipping(
                in.object("address", DetailsForms::address),
                in.optionalObject(
                        "option",
                        option -> new Shipping.Option(option.id("id"), option.text("name"), option.number("amount"))));
    }

    private static void write(FormWriter out, Shipping.Address address) {
        out.text("id", address.id())
                .text("firstName", address.firstName())
                .text("lastName", address.lastName())
                .text("line1", address.line1())
                .text("line2", address.line2())
                .text("city", address.city())
                .text("state", address.state())
                .text("postalCode", address.postalCode())
                .text("country", address.country())
                .text("phone", address.phone());
    }

    private static Shipping.Address address(FormReader in) {
        return new Shipping.Address(
                in.id("id"),
                in.text("firstName"),
                in.text("lastName"),
                in.text("line1"),
                in.optional("line2", in::text),
                in.text("city"),
                in.text("state"),
                in.text("postalCode"),
                in.text("country"),
                in.optional("phone", in::text));
    }
}
