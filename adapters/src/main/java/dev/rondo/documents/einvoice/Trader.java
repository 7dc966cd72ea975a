package dev.rondo.documents.einvoice;

import dev.rondo.documents.content.Parties;
import dev.rondo.v1.Party;
import java.util.Set;

/**
 * A party, with its ids sorted into the places that EN 16931 has for them. What it lacks is empty.
 *
 * @param outOfScope whether its document is not subject to tax, and so may name no VAT id
 */
record Trader(Party party, boolean outOfScope) {
    /** An id, and the code of the register that it is from. */
    record Id(String scheme, String value) {
        static final Id NONE = new Id("", "");
    }

    /** The schemes of electronic addresses that Peppol BIS Billing 3.0 accepts, as of May 2026. */
    private static final Set<String> PEPPOL_SCHEMES = Set.of("""
            0002 0007 0009 0060 0088 0096 0097 0106 0130 0135 0142 0151 0183 0184 0188 0190 0191 0192 0195 0196 0198
            0199 0200 0201 0204 0208 0209 0210 0211 0216 0218 0221 0225 0230 0235 0240 0242 0244 0245 0246 0248 9910
            9913 9914 9915 9918 9919 9920 9922 9923 9924 9925 9926 9927 9928 9929 9930 9931 9932 9933 9934 9935 9936
            9937 9938 9939 9940 9941 9942 9943 9944 9945 9946 9947 9948 9949 9950 9951 9952 9953 9957 9959""".split("\\s"));

    String country() {
        return Parties.country(party);
    }

    String vatId() {
        return outOfScope ? "" : Parties.vatId(party);
    }

    /** A tax id that can't be given as a VAT id. */
    String otherTaxId() {
        return vatId().isEmpty() ? Tag.writable(party.getTaxId()) : "";
    }

    /** France, the Netherlands and Denmark want to be told which register a company's number is from. */
    Id registration() {
        String number = Tag.writable(party.getRegistrationId());
        String digits = number.replace(" ", "");
        return switch (digits.matches("\\d+") ? country() + digits.length() : "") {
            case "FR9" -> new Id("0002", digits);
            case "FR14" -> new Id("0009", digits);
            case "NL8" -> new Id("0106", digits);
            case "DK8" -> new Id("0184", digits);
            default -> new Id("", number);
        };
    }

    /** Stands in where there is neither a VAT id nor a company's number to know it by. */
    String fallbackId() {
        return registration().value().isEmpty() ? otherTaxId() : "";
    }

    Id peppolId() {
        String[] parts = Tag.writable(party.getPeppolId()).split(":", 2);
        return parts.length == 2 && PEPPOL_SCHEMES.contains(parts[0]) && !parts[1].isBlank()
                ? new Id(parts[0], parts[1])
                : Id.NONE;
    }

    /** Its Peppol id, or else its email. */
    Id electronicAddress() {
        return peppolId().value().isEmpty() ? new Id("EM", Tag.writable(party.getEmail())) : peppolId();
    }

    /** XRechnung wants someone to ask, and takes the firm itself. */
    String contact() {
        return Tag.writable(party.getContactName()).isEmpty() ? party.getName() : party.getContactName();
    }
}
