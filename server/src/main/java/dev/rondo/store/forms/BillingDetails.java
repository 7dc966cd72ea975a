package dev.rondo.store.forms;

import dev.rondo.billing.invoicing.Party;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What a customer's documents say about them, beyond the name and email address.
 *
 * @param buyer its name is the company's, and null if there is none
 * @param check null unless VIES was asked about the buyer's tax id
 */
public record BillingDetails(Party buyer, @Nullable Check check) {
    public static final BillingDetails NONE = new BillingDetails(Party.of(null, null), null);

    public static final Form<BillingDetails> FORM =
            new Form<>("customer's billing details", 1, BillingDetails::write, BillingDetails::read);

    /** What VIES said, and when in real time. */
    public record Check(
            Status status,
            Instant at,
            @Nullable String name,
            @Nullable String consultationNumber) {
        /** Only {@code VALID} confirms an id, and nothing takes a confirmation back. */
        public enum Status {
            PENDING,
            VALID,
            INVALID,
            UNAVAILABLE
        }

        public static Check of(Status status, Instant at) {
            return new Check(status, at, null, null);
        }
    }

    private static void write(FormWriter out, BillingDetails details) {
        out.object("buyer", details.buyer, PartyForms::write)
                .object(
                        "check",
                        details.check,
                        (fields, check) -> fields.word("status", check.status(), Vocabularies.TAX_ID_CHECKS)
                                .text("at", check.at())
                                .text("name", check.name())
                                .text("consultation", check.consultationNumber()));
    }

    private static BillingDetails read(FormReader in) {
        return new BillingDetails(
                in.object("buyer", PartyForms::party),
                in.optionalObject(
                        "check",
                        check -> new Check(
                                check.word("status", Vocabularies.TAX_ID_CHECKS),
                                check.time("at"),
                                check.optional("name", check::text),
                                check.optional("consultation", check::text))));
    }
}
