package dev.rondo.platform.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.money.Money;
import org.junit.jupiter.api.Test;

class InputsTest {
    @Test
    void aRequestMayGiveAnyAmountThatTheRulesTake() {
        assertThat(Inputs.MAX_AMOUNT).isEqualTo(Money.MAX);
    }
}
