package dev.rondo.billing.invoicing;

import io.soabase.recordbuilder.core.RecordBuilder;
import org.jspecify.annotations.Nullable;

/**
 * A seller or a buyer, as a document shows them.
 *
 * @param printedAddress with line breaks; where there is an {@code address}, that is printed instead
 * @param contactName the person, where {@code name} is a company's
 * @param taxIdConfirmed by the merchant or by VIES
 */
@RecordBuilder
public record Party(
        @Nullable String name,
        @Nullable String email,
        @Nullable String printedAddress,
        @Nullable Address address,
        @Nullable String contactName,
        @Nullable String phone,
        @Nullable String taxId,
        boolean taxIdConfirmed,
        TaxStatus taxStatus,
        @Nullable String registrationId,
        @Nullable String iban,
        @Nullable String bic,
        @Nullable String peppolId,
        @Nullable String buyerReference,
        @Nullable String locale)
        implements PartyBuilder.With {

    /** Whether the merchant has freed a buyer from tax. */
    public enum TaxStatus {
        NONE,
        EXEMPT,
        REVERSE
    }

    public static Party of(@Nullable String name, @Nullable String email) {
        return PartyBuilder.builder()
                .name(name)
                .email(email)
                .taxStatus(TaxStatus.NONE)
                .build();
    }

    public @Nullable String country() {
        return address == null ? null : address.country();
    }
}
