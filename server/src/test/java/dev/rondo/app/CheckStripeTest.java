package dev.rondo.app;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.FakeStripe;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CheckStripeTest {
    private static final FakeStripe STRIPE = new FakeStripe();

    @AfterAll
    static void close() {
        STRIPE.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"usd", "isk"})
    void everyAssumptionHoldsOfTheFake(String currency) {
        Run run = check("sk_test_" + currency, currency);

        assertThat(run.out()).contains("19 of 19 assumptions held.").doesNotContain("sk_test_");
        assertThat(run.status()).isZero();
        assertThat(STRIPE.account("sk_test_" + currency).charges()).hasSize(1);
    }

    @Test
    void aBrokenAssumptionIsReportedAndTheRestAreStillTried() {
        STRIPE.account("sk_test_careless").ignoreKeys();
        Run run = check("sk_test_careless", "usd");

        assertThat(run.out())
                .contains("NOT HELD   A charge that is sent again under its key is not made again. Seen: a second one")
                .contains("held       A deleted customer is a hard decline");
        assertThat(run.status()).isEqualTo(1);
    }

    @Test
    void withAKeyThatStripeRefusesNothingElseIsTried() {
        Run run = check("sk_test_madeup", "usd");

        assertThat(run.out()).containsOnlyOnce("NOT HELD").contains("0 of 19").doesNotContain("madeup");
        assertThat(run.status()).isEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"sk_live_1", "rk_live_1", "rk_test_1", "pk_test_1", "sk_test_"})
    void anyOtherKeyIsRefused(String key) {
        check(key, "usd").misused("only a key that begins sk_test_");
        assertThat(STRIPE.account(key).customers()).isZero();
    }

    private static Run check(String key, String currency) {
        return Run.rondo(
                "check-stripe", "--stripe-api-base=" + STRIPE.url(), "--stripe-key=" + key, "--currency=" + currency);
    }
}
