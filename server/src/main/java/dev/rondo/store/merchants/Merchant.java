package dev.rondo.store.merchants;

import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.ByteString;
import dev.rondo.billing.invoicing.Party;
import dev.rondo.billing.invoicing.Seller;
import dev.rondo.billing.pricing.ProcessingFee;
import dev.rondo.billing.receivables.DunningPolicy;
import dev.rondo.billing.tax.TaxRate;
import dev.rondo.store.forms.Profile;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A merchant as it was when it was loaded.
 *
 * @param now its time at that moment: the test clock's if that is {@code frozen}, and otherwise real time
 * @param gatewaySecret encrypted; empty for the test gateway
 */
public record Merchant(
        UUID id,
        String name,
        @Nullable String address,
        boolean live,
        ZoneId zone,
        Instant now,
        boolean frozen,
        GatewayType gateway,
        ByteString gatewaySecret,
        DunningPolicy dunning,
        ProcessingFee fee,
        Profile profile,
        List<TaxRate> taxRates,
        LinkKey linkKey) {

    public enum GatewayType {
        TEST,
        STRIPE
    }

    public Seller seller() {
        Party business = profile.business();
        Party party =
                business.withName(requireNonNullElse(business.name(), name)).withPrintedAddress(address);
        return new Seller(party, profile.invoices(), profile.creditNotes(), profile.taxCurrency(), taxRates);
    }

    /** When something that fell due at {@code due} happens. A test clock passes through every instant of a jump. */
    public Instant timeOf(Instant due) {
        return frozen ? due : now;
    }
}
