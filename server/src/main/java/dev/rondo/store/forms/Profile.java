package dev.rondo.store.forms;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rondo.billing.invoicing.Letterhead;
import dev.rondo.billing.invoicing.Party;
import dev.rondo.billing.tax.TaxCurrency;
import io.soabase.recordbuilder.core.RecordBuilder;
import org.jspecify.annotations.Nullable;

/**
 * What a merchant has set for its documents.
 *
 * @param business its name is the legal name, and null if none is set
 */
@RecordBuilder
public record Profile(
        Party business,
        Letterhead invoices,
        String creditNotePrefix,
        @Nullable TaxCurrency taxCurrency) implements ProfileBuilder.With {
    public static final Profile NONE = new Profile(Party.of(null, null), Letterhead.PLAIN, "", null);

    public static final Form<Profile> FORM = new Form<>("profile", 1, Profile::write, Profile::read);

    public Letterhead creditNotes() {
        return new Letterhead(creditNotePrefix, invoices.footer(), invoices.logoId(), invoices.color());
    }

    private static void write(FormWriter out, Profile profile) {
        out.object("business", profile.business, PartyForms::write)
                .text("invoicePrefix", profile.invoices.prefix())
                .text("creditNotePrefix", profile.creditNotePrefix)
                .text("footer", profile.invoices.footer())
                .text("logo", profile.invoices.logoId())
                .text("color", profile.invoices.color())
                .object(
                        "tax",
                        profile.taxCurrency,
                        (tax, it) -> tax.text("currency", it.currency()).map("rates", it.exchangeRates()));
    }

    private static Profile read(FormReader in) {
        return new Profile(
                in.object("business", PartyForms::party),
                new Letterhead(
                        in.text("invoicePrefix"),
                        in.optional("footer", in::text),
                        in.optional("logo", in::id),
                        in.optional("color", in::text)),
                in.text("creditNotePrefix"),
                in.optionalObject(
                        "tax", tax -> new TaxCurrency(tax.text("currency"), tax.map("rates", JsonNode::decimalValue))));
    }
}
