package dev.rondo.documents.content;

import dev.rondo.v1.Party;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** What can be told from a seller's or a buyer's details. */
public final class Parties {
    private static final Set<String> COUNTRIES = Set.of(Locale.getISOCountries());
    private static final Pattern EUROPEAN_VAT_ID = Pattern.compile("[A-Z]{2}U?\\d[0-9A-Z]{6,11}");

    private Parties() {}

    /** Its ISO 3166 code; empty if there is none, or it is not one. */
    public static String country(Party party) {
        String country = party.getAddress().getCountry().strip().toUpperCase(Locale.ROOT);
        return COUNTRIES.contains(country) ? country : "";
    }

    /** The tax id if it begins with the country that issued it, as a VAT id does and an EIN or ABN doesn't. Else empty. */
    public static String vatId(Party party) {
        String id = party.getTaxId().replaceAll("[\\s.-]", "").toUpperCase(Locale.ROOT);
        if (id.length() < 4) {
            return "";
        }
        String prefix = id.substring(0, 2);
        boolean issuer = COUNTRIES.contains(prefix) || prefix.equals("EL") || prefix.equals("XI");
        return prefix.equals(country(party))
                        || (issuer && EUROPEAN_VAT_ID.matcher(id).matches())
                ? id
                : "";
    }

    /** Without spaces; empty if there is none. */
    public static String iban(Party party) {
        return party.getIban().replaceAll("\\s", "").toUpperCase(Locale.ROOT);
    }
}
