package dev.rondo.gateways.stripe;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StripeAmountsTest {
    @ParameterizedTest
    @CsvSource({"usd,50", "eur,50", "jpy,50", "gbp,30"})
    void theMinimumGoesByTheInvoicesCurrency(String currency, long minimum) {
        assertThat(StripeAmounts.minimum(currency)).isEqualTo(minimum);
    }
}
