package dev.rondo.documents.einvoice;

import dev.rondo.documents.content.Content;
import dev.rondo.documents.content.Parties;
import dev.rondo.v1.Party;
import dev.rondo.wire.ApiException.FieldError;
import dev.rondo.wire.Currencies;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Finds what keeps a document from being an e-invoice. Each finding names the field of the settings or the customer that sets it. */
final class Requirements {
    private static final String SELLER = "business.";
    private static final String BUYER = "customer.";

    /** Where Peppol's national rules ask for a postal code. */
    private static final Set<String> WITH_POSTAL_CODES = Set.of("DE", "IS", "IT", "NL");

    private final Content content;
    private final Party seller;
    private final Party buyer;
    private final Map<String, FieldError> unmet = new LinkedHashMap<>();

    private Requirements(Content content) {
        this.content = content;
        this.seller = content.seller();
        this.buyer = content.buyer();
    }

    static List<FieldError> unmet(Content content, Profile profile) {
        var requirements = new Requirements(content);
        requirements.ofTheStandard();
        if (profile == Profile.XRECHNUNG) {
            requirements.ofXRechnung();
        } else if (profile == Profile.PEPPOL) {
            requirements.ofPeppol();
        }
        return requirements.unmet.values().stream()
                .sorted(Comparator.comparing(FieldError::field))
                .toList();
    }

    private void ofTheStandard() {
        need(SELLER + "legal_name", seller.getName());
        need(BUYER + "company", buyer.getName());
        country(SELLER, seller);
        country(BUYER, buyer);
        if (!Amounts.outOfScope(content)) {
            need(SELLER + "tax_id", seller.getTaxId());
        } else if (Tag.writable(seller.getTaxId()).isEmpty()) {
            need(SELLER + "registration_id", seller.getRegistrationId());
        }
        if (has("G") && Parties.vatId(seller).isEmpty()) {
            refuse(SELLER + "tax_id", "must be a VAT id, with its country's prefix, for an export");
        }
        if (has("AE")) {
            need(BUYER + "tax_id", buyer.getTaxId());
        }
        if (Currencies.exponent(content.currency()) > 2) {
            refuse("currency", "has three decimals, and EN 16931 allows two");
        }
        if (content.items().isEmpty()) {
            refuse("lines", "is empty, and EN 16931 needs a line");
        }
        if (content.items().stream().anyMatch(item -> item.taxes().size() > 1)) {
            refuse("taxes", "has several rates on one line, and EN 16931 allows one");
        }
    }

    private void ofXRechnung() {
        standingAlone(true);
        sellerContact();
        need(BUYER + "email", new Trader(buyer, false).electronicAddress().value());
    }

    private void ofPeppol() {
        String country = Parties.country(seller);
        boolean domestic = country.equals(Parties.country(buyer));
        standingAlone(domestic && WITH_POSTAL_CODES.contains(country));
        if (WITH_POSTAL_CODES.contains(country)) {
            need(SELLER + "address.postal_code", seller.getAddress().getPostalCode());
        }
        if (domestic && country.equals("DE")) {
            sellerContact();
        }
        peppolId(SELLER, seller);
        peppolId(BUYER, buyer);
    }

    /** With no PDF around it, the XML must carry the whole addresses. */
    private void standingAlone(boolean postalCodes) {
        Map.of(SELLER, seller.getAddress(), BUYER, buyer.getAddress()).forEach((owner, address) -> {
            need(owner + "address.line1", address.getLine1());
            need(owner + "address.city", address.getCity());
            if (postalCodes) {
                need(owner + "address.postal_code", address.getPostalCode());
            }
        });
        need(BUYER + "buyer_reference", buyer.getBuyerReference());
    }

    private void sellerContact() {
        need(SELLER + "email", seller.getEmail());
        need(SELLER + "phone", seller.getPhone());
        if (seller.getPhone().replaceAll("\\D", "").length() < 3) {
            refuse(SELLER + "phone", "must have at least three digits");
        }
    }

    private void country(String owner, Party party) {
        need(owner + "address.country", party.getAddress().getCountry());
        if (Parties.country(party).isEmpty()) {
            refuse(owner + "address.country", "must be a code of ISO 3166, such as DE");
        }
    }

    private void peppolId(String owner, Party party) {
        need(owner + "peppol_id", party.getPeppolId());
        if (new Trader(party, false).peppolId().value().isEmpty()) {
            refuse(owner + "peppol_id", "must be a scheme that Peppol knows and an id, such as 9930:DE123456789");
        }
    }

    private boolean has(String category) {
        return content.taxes().stream().anyMatch(tax -> tax.getCategory().equals(category));
    }

    private void need(String field, String value) {
        if (Tag.writable(value).isEmpty()) {
            unmet.putIfAbsent(field, new FieldError(field, "required", "is missing"));
        }
    }

    private void refuse(String field, String why) {
        unmet.putIfAbsent(field, new FieldError(field, "invalid_value", why));
    }
}
