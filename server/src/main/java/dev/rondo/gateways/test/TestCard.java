package dev.rondo.gateways.test;

import dev.rondo.billing.receivables.Outcome;
import dev.rondo.platform.EnumWords;
import dev.rondo.store.customers.StoredCard;
import dev.rondo.wire.ApiException;
import java.time.YearMonth;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The test gateway's tokens, each with the one way in which it behaves. */
enum TestCard {
    CARD_VISA("visa", "4242", null),
    CARD_MASTERCARD("mastercard", "4444", null),
    CARD_AMEX("amex", "0005", null),
    CARD_VISA_DECLINED("visa", "0002", "generic_decline"),
    CARD_INSUFFICIENT_FUNDS("visa", "9995", "insufficient_funds"),
    CARD_EXPIRED("visa", "0069", "expired_card"),
    CARD_STOLEN("visa", "9979", "stolen_card"),
    /** Pays once each time that it is attached, and then declines softly. */
    CARD_FAILS_AFTER_FIRST("visa", "0341", null),
    /** Moves the money, and loses the first reply. */
    CARD_TIMEOUT("visa", "0119", null),
    /** Pays only on the gateway's page, where its holder confirms. */
    CARD_AUTHENTICATION_REQUIRED("visa", "3184", Outcome.AUTHENTICATION_REQUIRED),
    /** Pays, and its holder disputes each charge at once. */
    CARD_DISPUTED("visa", "0259", null),
    DEBIT_PENDING("sepa_debit", "3000", null),
    DEBIT_BOUNCES("sepa_debit", "3001", "insufficient_funds");

    static final List<String> TOKENS = Stream.of(values()).map(EnumWords::word).toList();

    private final String brand;
    private final String lastFour;
    final @Nullable String declineCode;

    TestCard(String brand, String lastFour, @Nullable String declineCode) {
        this.brand = brand;
        this.lastFour = lastFour;
        this.declineCode = declineCode;
    }

    static TestCard of(String token, String field) {
        if (!TOKENS.contains(token)) {
            throw ApiException.invalid(field, "must be one of the test gateway's tokens: " + String.join(", ", TOKENS));
        }
        return EnumWords.constant(token, TestCard.class);
    }

    /** A debit is answered only after some days of the merchant's clock. */
    boolean debit() {
        return this == DEBIT_PENDING || this == DEBIT_BOUNCES;
    }

    boolean declinesForGood() {
        return this == CARD_STOLEN || this == CARD_AUTHENTICATION_REQUIRED;
    }

    StoredCard stored(@Nullable String customerId) {
        return new StoredCard(
                EnumWords.word(this),
                customerId,
                brand,
                lastFour,
                debit() ? null : YearMonth.of(this == CARD_EXPIRED ? 2020 : 2034, 12));
    }
}
