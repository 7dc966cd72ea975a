package dev.rondo.api.customers;

import com.google.protobuf.FieldMask;
import dev.rondo.billing.invoicing.Party;
import dev.rondo.db.Database;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.platform.rpc.Changes;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.store.customers.Customers;
import dev.rondo.store.forms.BillingDetails;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.v1.SubscriberDetails;
import dev.rondo.v1.UpdateCustomerRequest;
import dev.rondo.wire.ApiException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The billing details that subscribers give of themselves. Unlike a merchant's word, theirs does not confirm a tax id. */
public final class OwnDetails {
    private final TaxIdChecks checks;

    public OwnDetails(Database database, Merchants merchants, @Nullable Vies vies) {
        this.checks = new TaxIdChecks(database, merchants, vies);
    }

    /** Sets them on the row in memory. It may ask VIES, so it must not be called in a transaction. */
    public void apply(Merchant merchant, CustomerRecord row, SubscriberDetails given) {
        var request = UpdateCustomerRequest.newBuilder()
                .setCompany(given.getCompany())
                .setTaxId(given.getTaxId());
        if (!given.getLocale().isEmpty()) {
            request.setLocale(given.getLocale());
        }
        request.getAddressBuilder()
                .setLine1(given.getLine1())
                .setLine2(given.getLine2())
                .setPostalCode(given.getPostalCode())
                .setCity(given.getCity())
                .setState(given.getState())
                .setCountry(given.getCountry());
        BillingDetails old = Customers.details(row);
        Party buyer = Buyers.merge(
                old.buyer(), request.build(), new Changes(request.build(), FieldMask.getDefaultInstance()));
        if (buyer.country() == null) {
            throw ApiException.invalid("address.country", "is required");
        }
        boolean sameId = Objects.equals(buyer.taxId(), old.buyer().taxId());
        Customers.setDetails(
                row,
                checks.askedAtOnce(
                        merchant,
                        checks.edited(
                                old,
                                buyer.withTaxIdConfirmed(sameId && old.buyer().taxIdConfirmed()))));
        row.setFirstName(name(given.getFirstName()));
        row.setLastName(name(given.getLastName()));
    }

    public static SubscriberDetails of(CustomerRecord row) {
        Party buyer = Customers.details(row).buyer();
        var details = SubscriberDetails.newBuilder();
        Replies.set(details::setFirstName, row.getFirstName());
        Replies.set(details::setLastName, row.getLastName());
        Replies.set(details::setCompany, buyer.name());
        Replies.set(details::setTaxId, buyer.taxId());
        Replies.set(details::setLocale, buyer.locale());
        var address = buyer.address();
        if (address != null) {
            Replies.set(details::setLine1, address.line1());
            Replies.set(details::setLine2, address.line2());
            Replies.set(details::setPostalCode, address.postalCode());
            Replies.set(details::setCity, address.city());
            Replies.set(details::setState, address.state());
            Replies.set(details::setCountry, address.country());
        }
        return details.build();
    }

    public static boolean taxIdUnconfirmed(CustomerRecord row) {
        Party buyer = Customers.details(row).buyer();
        return buyer.taxId() != null && !buyer.taxIdConfirmed();
    }

    private static @Nullable String name(String typed) {
        String line = typed.replaceAll("[\\p{Cc}\\s\\p{Zl}\\p{Zp}]+", " ").strip();
        return line.isEmpty() ? null : line;
    }
}
