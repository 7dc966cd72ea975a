package dev.rondo.demo;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import dev.rondo.v1.Address;
import dev.rondo.v1.Business;
import dev.rondo.v1.CreateCustomerRequest;
import dev.rondo.v1.CreateEuTaxRatesRequest;
import dev.rondo.v1.DocumentSettings;
import dev.rondo.v1.SettingsServiceGrpc;
import dev.rondo.v1.TaxExempt;
import dev.rondo.v1.TaxServiceGrpc;
import dev.rondo.v1.TaxSettings;
import dev.rondo.v1.UpdateSettingsRequest;
import io.grpc.Channel;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;

/** The demo's seller, which is in Berlin, and where its customers are. */
final class Parties {
    private static final List<Address> IN_EUROPE = List.of(
            address("Musterweg 7", "20095", "Hamburg", "DE"),
            address("3 rue de l'Exemple", "69001", "Lyon", "FR"),
            address("Calle del Ejemplo 5", "28001", "Madrid", "ES"),
            address("Voorbeeldstraat 9", "1011 AB", "Amsterdam", "NL"));
    private static final List<String> THEIR_LANGUAGES = List.of("de", "fr", "es", "en-GB");
    private static final Address IN_AMERICA = address("12 Example Avenue", "90000", "Sampleton", "US").toBuilder()
            .setState("CA")
            .build();

    private Parties() {}

    static void setUpSeller(Channel shop) {
        SettingsServiceGrpc.newBlockingStub(shop)
                .updateSettings(UpdateSettingsRequest.newBuilder()
                        .setBusiness(Business.newBuilder()
                                .setLegalName("Lantern Studio GmbH")
                                .setAddress(address("Beispielstraße 1", "10115", "Berlin", "DE"))
                                .setTaxId("DE123456788")
                                .setRegistrationId("HRB 000000 B")
                                .setEmail("billing@example.com")
                                .setPhone("+49 30 23125000")
                                .setIban("DE89 3704 0044 0532 0130 00")
                                .setBic("COBADEFFXXX")
                                .setPeppolId("9930:DE123456788"))
                        .setDocuments(DocumentSettings.newBuilder()
                                .setInvoicePrefix("LS-")
                                .setCreditNotePrefix("LS-C-")
                                .setColor("#b45309")
                                .setFooter("Managing director: Erika Mustermann"))
                        .setTax(TaxSettings.newBuilder().setCurrency("eur").putExchangeRates("usd", "0.86"))
                        .setLogo(logo())
                        .build());
        TaxServiceGrpc.newBlockingStub(shop)
                .createEuTaxRates(CreateEuTaxRatesRequest.newBuilder()
                        .setScheme(CreateEuTaxRatesRequest.Scheme.SCHEME_OSS)
                        .build());
    }

    /** Those who pay in euros are in the EU, and are taxed there. */
    static CreateCustomerRequest consumer(int number, boolean inEuros) {
        var customer = People.number(number).toBuilder();
        int place = number % IN_EUROPE.size();
        return (inEuros
                        ? customer.setAddress(IN_EUROPE.get(place)).setLocale(THEIR_LANGUAGES.get(place))
                        : customer.setAddress(IN_AMERICA))
                .build();
    }

    /** In the seller's own country, where a VAT id frees nobody. */
    static CreateCustomerRequest taxed(int number) {
        return firm(number, "Muster & Söhne GmbH", 0)
                .setTaxId("DE987654328")
                .setPeppolId("9930:DE987654328")
                .build();
    }

    static CreateCustomerRequest reverseCharged(int number) {
        return firm(number, "Atelier Exemple SARL", 1)
                .setTaxId("FR32123456789")
                .setPeppolId("9957:FR32123456789")
                .build();
    }

    static CreateCustomerRequest exempt(int number) {
        return firm(number, "Stichting Voorbeeld", 3)
                .setTaxExempt(TaxExempt.TAX_EXEMPT_EXEMPT)
                .build();
    }

    private static CreateCustomerRequest.Builder firm(int number, String name, int place) {
        return People.number(number).toBuilder()
                .setCompany(name)
                .setAddress(IN_EUROPE.get(place))
                .setLocale(THEIR_LANGUAGES.get(place))
                .setBuyerReference("PO-" + (4000 + number));
    }

    private static Address address(String street, String postalCode, String city, String country) {
        return Address.newBuilder()
                .setLine1(street)
                .setPostalCode(postalCode)
                .setCity(city)
                .setCountry(country)
                .build();
    }

    private static ByteString logo() {
        try (InputStream in = requireNonNull(Parties.class.getResourceAsStream("logo.png"))) {
            return ByteString.readFrom(in);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
