package dev.rondo.billing.money;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.LongStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.LongRange;

class MoneyTest {
    @Provide
    Arbitrary<long[]> weights() {
        return Arbitraries.oneOf(
                        Arbitraries.longs().between(0, 3), Arbitraries.longs().between(0, Money.MAX))
                .array(long[].class)
                .ofMinSize(1)
                .ofMaxSize(20)
                .filter(weights -> LongStream.of(weights).sum() > 0);
    }

    @Property(seed = "1", tries = 1000)
    void sharesAddUpAndNoneExceedsItsWeight(
            @ForAll("weights") long[] weights, @ForAll @LongRange(max = 20 * Money.MAX) long any) {
        long whole = LongStream.of(weights).sum();
        long sum = any % (whole + 1);
        long[] shares = Money.allocate(sum, weights);
        assertThat(LongStream.of(shares).sum()).isEqualTo(sum);
        for (int i = 0; i < weights.length; i++) {
            assertThat(shares[i]).isBetween(0L, weights[i]);
            assertThat((double) shares[i]).isCloseTo((double) sum * weights[i] / whole, within(1.0));
        }
    }

    @Property(seed = "1", tries = 200)
    void allocatingTheWholeGivesEachItsWeight(@ForAll("weights") long[] weights) {
        assertThat(Money.allocate(LongStream.of(weights).sum(), weights)).isEqualTo(weights);
    }

    @Example
    void theRunningTotalIsRounded() {
        assertThat(Money.allocate(100, new long[] {100, 100, 100})).containsExactly(33, 34, 33);
        assertThat(Money.allocate(1000, new long[] {5000, 0, 2000})).containsExactly(714, 0, 286);
    }
}
