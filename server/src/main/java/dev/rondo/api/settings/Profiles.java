package dev.rondo.api.settings;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rondo.api.parties.AddressView;
import dev.rondo.api.parties.DetailsReader;
import dev.rondo.api.parties.Formats;
import dev.rondo.billing.invoicing.Address;
import dev.rondo.billing.invoicing.Letterhead;
import dev.rondo.billing.invoicing.Party;
import dev.rondo.billing.invoicing.PartyBuilder;
import dev.rondo.billing.tax.TaxCurrency;
import dev.rondo.platform.rpc.Changes;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.store.forms.Profile;
import dev.rondo.v1.Business;
import dev.rondo.v1.DocumentSettings;
import dev.rondo.v1.Settings;
import dev.rondo.v1.TaxSettings;
import dev.rondo.v1.UpdateSettingsRequest;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads and writes the settings that go on documents: the business, the letterhead and the currency of tax. */
final class Profiles {
    static final List<String> CLEARABLE = Stream.of(
                    DetailsReader.paths("business", Business.getDescriptor()),
                    DetailsReader.paths("documents", DocumentSettings.getDescriptor()),
                    DetailsReader.paths("tax", TaxSettings.getDescriptor()),
                    Stream.of("logo"))
            .flatMap(paths -> paths)
            .toList();

    private static final String RATES = "exchange_rates";

    /** More than any two currencies are apart, and little enough that no converted tax is too large to hold. */
    private static final BigDecimal MAX_RATE = BigDecimal.valueOf(1_000_000);

    private Profiles() {}

    static Profile merge(Profile old, UpdateSettingsRequest request, Changes changes, @Nullable UUID logoId) {
        var in = new DetailsReader(request, changes);
        DetailsReader documents = in.within("documents");
        var profile = new Profile(
                business(old.business(), in.within("business")),
                new Letterhead(
                        requireNonNullElse(
                                documents.text("invoice_prefix", old.invoices().prefix(), Formats::prefix), ""),
                        documents.text("footer", old.invoices().footer(), Formats::lines),
                        logoId,
                        documents.text("color", old.invoices().color(), Formats::color)),
                requireNonNullElse(documents.text("credit_note_prefix", old.creditNotePrefix(), Formats::prefix), ""),
                taxCurrency(old.taxCurrency(), request.getTax(), in.within("tax"), changes));
        in.finish();
        return profile;
    }

    static void show(Profile profile, Settings.Builder settings) {
        Party party = profile.business();
        Business.Builder business = settings.getBusinessBuilder();
        Replies.set(business::setLegalName, party.name());
        Replies.set(address -> business.setAddress(AddressView.of(address)), party.address());
        Replies.set(business::setTaxId, party.taxId());
        Replies.set(business::setRegistrationId, party.registrationId());
        Replies.set(business::setEmail, party.email());
        Replies.set(business::setPhone, party.phone());
        Replies.set(business::setIban, party.iban());
        Replies.set(business::setBic, party.bic());
        Replies.set(business::setPeppolId, party.peppolId());

        DocumentSettings.Builder documents = settings.getDocumentsBuilder()
                .setInvoicePrefix(profile.invoices().prefix())
                .setCreditNotePrefix(profile.creditNotePrefix());
        Replies.set(documents::setFooter, profile.invoices().footer());
        Replies.set(documents::setColor, profile.invoices().color());
        Replies.setId(settings::setLogoId, profile.invoices().logoId());

        TaxSettings.Builder tax = settings.getTaxBuilder();
        TaxCurrency currency = profile.taxCurrency();
        if (currency != null) {
            tax.setCurrency(currency.currency());
            currency.exchangeRates().forEach((code, rate) -> tax.putExchangeRates(code, Inputs.decimalText(rate)));
        }
    }

    private static Party business(Party old, DetailsReader in) {
        Address address = in.address(old.address());
        String taxId = in.taxId(old, address);
        return PartyBuilder.builder(old)
                .name(in.line("legal_name", old.name()))
                .address(address)
                .taxId(taxId)
                .taxIdConfirmed(taxId != null)
                .registrationId(in.line("registration_id", old.registrationId()))
                .email(in.line("email", old.email()))
                .phone(in.line("phone", old.phone()))
                .iban(in.text("iban", old.iban(), Formats::iban))
                .bic(in.text("bic", old.bic(), Formats::bic))
                .peppolId(in.text("peppol_id", old.peppolId(), Formats::peppolId))
                .build();
    }

    private static @Nullable TaxCurrency taxCurrency(
            @Nullable TaxCurrency old, TaxSettings given, DetailsReader in, Changes changes) {
        String currency =
                in.text("currency", old == null ? null : old.currency(), code -> Inputs.currency(code, "tax.currency"));
        if (currency == null) {
            if (given.getExchangeRatesCount() > 0) {
                in.reject("currency", "is needed with exchange rates, which say what other currencies are worth in it");
            }
            return null;
        }
        boolean keeps = old != null && old.currency().equals(currency) && !in.clears(RATES);
        Map<String, BigDecimal> rates =
                new TreeMap<>(keeps ? requireNonNull(old).exchangeRates() : Map.of());
        changes.clearedKeys("tax." + RATES).forEach(code -> rates.remove(rateCurrency(code)));
        given.getExchangeRatesMap().forEach((code, text) -> {
            String other = rateCurrency(code);
            String field = RATES + '.' + code;
            Optional<String> fault = Inputs.decimalFault(text);
            if (fault.isPresent()) {
                in.reject(field, fault.get());
            } else if (other.equals(currency)) {
                in.reject(field, "is the currency of tax itself, which needs no rate");
            } else if (Inputs.decimal(text).signum() == 0
                    || Inputs.decimal(text).compareTo(MAX_RATE) > 0) {
                in.reject(
                        field,
                        "must be what 1 %s is worth in %s: more than 0, and at most %s"
                                .formatted(other, currency, MAX_RATE));
            } else {
                rates.put(other, Inputs.decimal(text));
            }
        });
        return new TaxCurrency(currency, rates);
    }

    private static String rateCurrency(String code) {
        return Inputs.currency(code, "tax." + RATES + '.' + Inputs.clipped(code));
    }
}
