package dev.rondo.api.catalog;

import dev.rondo.billing.subscriptions.Shipping;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.ShippingOptionRecord;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.store.catalog.ShippingOptionRows;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.v1.CreateShippingOptionRequest;
import dev.rondo.v1.ShippingOption;
import dev.rondo.wire.ApiException;
import java.util.UUID;

/** Creates and shows shipping options, and finds the one that a subscription asks for. */
public final class ShippingOptions {
    private static final String FIELD = "shipping_option_id";

    private ShippingOptions() {}

    /** The option's terms, for a subscription in {@code currency}. */
    public static Shipping.Option choose(Transaction transaction, UUID merchantId, String id, String currency) {
        ShippingOptionRecord row = ShippingOptionRows.find(
                        transaction, merchantId, Inputs.id(id, "shipping option", FIELD))
                .orElseThrow(() -> ApiException.notFound("shipping option", FIELD));
        if (!row.getCurrency().equals(currency)) {
            throw ApiException.unusable(
                    "currency_mismatch",
                    FIELD,
                    "This shipping option is in %s. Choose one in the plan's currency, %s."
                            .formatted(row.getCurrency(), currency));
        }
        return new Shipping.Option(row.getId(), row.getName(), row.getAmount());
    }

    static ShippingOption create(Transaction transaction, Merchant merchant, CreateShippingOptionRequest request) {
        var row = new ShippingOptionRecord(
                merchant.id(),
                NewIds.next(),
                request.getName(),
                request.getAmount(),
                Inputs.currency(request.getCurrency()),
                merchant.now());
        ShippingOptionRows.insert(transaction, row);
        return view(row);
    }

    static ShippingOption view(ShippingOptionRecord row) {
        return ShippingOption.newBuilder()
                .setId(row.getId().toString())
                .setName(row.getName())
                .setAmount(row.getAmount())
                .setCurrency(row.getCurrency())
                .setCreatedAt(Replies.time(row.getCreatedAt()))
                .build();
    }
}
