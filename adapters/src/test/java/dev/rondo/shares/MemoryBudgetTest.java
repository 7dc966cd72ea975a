package dev.rondo.shares;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class MemoryBudgetTest {
    private static final long MB = 1 << 20;

    private final MemoryBudget budget = new MemoryBudget(10 * MB);

    @Test
    void aRefusedClaimGivesBackWhatItHeld() {
        var first = budget.claim();
        var second = budget.claim();
        assertThat(first.raiseTo(6 * MB)).isTrue();
        assertThat(second.raiseTo(4 * MB)).isTrue();
        assertThat(second.raiseTo(5 * MB)).isFalse();
        assertThat(second.raiseTo(1)).isFalse();
        second.release();
        assertThat(budget.claim().raiseTo(5 * MB)).isFalse();
        assertThat(budget.claim().raiseTo(4 * MB)).isTrue();
    }

    @Test
    void smallRequestsPassWhileOneThatWasAloneOverdraws() {
        var huge = budget.claim();
        assertThat(huge.raiseTo(50 * MB)).isTrue();
        assertThat(budget.claim().raiseTo(2000)).isTrue();
        assertThat(budget.claim().raiseTo(MB)).isFalse();
        huge.release();
        assertThat(budget.claim().raiseTo(MB)).isTrue();
    }
}
