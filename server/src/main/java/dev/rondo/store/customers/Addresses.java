package dev.rondo.store.customers;

import static dev.rondo.db.schema.Tables.SHIPPING_ADDRESS;

import dev.rondo.billing.subscriptions.Shipping;
import dev.rondo.db.Bulk;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.ShippingAddressRecord;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.store.forms.DetailsForms;
import dev.rondo.wire.ApiException;
import java.util.List;
import java.util.UUID;

/** Customers' shipping addresses. One never changes: a correction is a new address. */
public final class Addresses {
    private static final String FIELD = "shipping_address_id";
    private static final Bulk<ShippingAddressRecord> INSERT = Bulk.insertInto(SHIPPING_ADDRESS);

    private Addresses() {}

    public static Shipping.Address add(
            Transaction transaction, UUID merchantId, UUID customerId, Shipping.Address address) {
        transaction.writeAll(
                INSERT,
                List.of(new ShippingAddressRecord(
                        merchantId, address.id(), customerId, DetailsForms.ADDRESS.write(address))));
        return address;
    }

    /** It must be this customer's. */
    public static Shipping.Address choose(Transaction transaction, UUID merchantId, UUID customerId, String id) {
        ShippingAddressRecord row = transaction
                .sql()
                .fetchOptional(
                        SHIPPING_ADDRESS,
                        SHIPPING_ADDRESS.MERCHANT_ID.eq(merchantId),
                        SHIPPING_ADDRESS.ID.eq(Inputs.id(id, "shipping address", FIELD)))
                .orElseThrow(() -> ApiException.notFound("shipping address", FIELD));
        if (!row.getCustomerId().equals(customerId)) {
            throw ApiException.invalid(FIELD, "belongs to another customer");
        }
        return DetailsForms.ADDRESS.read(row.getAddress());
    }
}
