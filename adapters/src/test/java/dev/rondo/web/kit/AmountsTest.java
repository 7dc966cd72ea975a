package dev.rondo.web.kit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AmountsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            29.99      | usd | 2999
            1,299      | usd | 129900
            $1,299.50  | usd | 129950
            1.299,50 € | eur | 129950
            29,9       | eur | 2990
            1 299      | sek | 129900
            1,29,999   | inr | 12999900
            .5         | usd | 50
            5 usd      | usd | 500
            ¥1,299     | jpy | 1299
            1.299      | kwd | 1299
            0,250      | kwd | 250
            """)
    void readsWhatPeopleType(String typed, String currency, long minor) {
        assertThat(Amounts.minor(typed, currency)).isEqualTo(minor);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1.299                | usd | at most 2 decimals
            1.000                | usd | at most 2 decimals
            10.5                 | jpy | can't have decimals
            1,299                | kwd | could mean 1299 or 1.299
            €5                   | usd | must be in USD
            -5                   | usd | negative
            1e3                  | usd | must be a number
            5k                   | usd | must be a number
            1,2,3                | usd | must be a number
            99999999999999999999 | usd | too large
            """)
    void refusesWhatItWouldHaveToGuess(String typed, String currency, String reason) {
        assertThatThrownBy(() -> Amounts.minor(typed, currency))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(reason);
    }
}
