package dev.rondo.billing.subscriptions;

import static dev.rondo.billing.Examples.assertRefused;
import static dev.rondo.billing.Examples.both;
import static dev.rondo.billing.Examples.monthly;
import static dev.rondo.billing.Examples.percentOff;
import static dev.rondo.billing.Examples.seatsAt;
import static dev.rondo.billing.Examples.with;
import static dev.rondo.billing.Examples.withSeats;
import static dev.rondo.billing.Refusal.Reason.SUBSCRIPTION_NOT_MODIFIABLE;
import static dev.rondo.billing.Story.customerAt;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.ALWAYS_INVOICE;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.CREATE_PRORATIONS;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.NEXT_PERIOD;
import static dev.rondo.billing.subscriptions.Repricing.Behavior.NONE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.billing.Story;
import dev.rondo.billing.pricing.Component;
import dev.rondo.billing.pricing.Plan;
import dev.rondo.store.forms.SubscriptionForms;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** However often a subscription is changed, it and its invoices stay small, and the totals stay what they would have been. */
class NettingTest {
    private final Story story = customerAt("2025-04-01");

    @Test
    void manyChangesOfManyComponentsMakeAShortInvoice() {
        Component[] components = IntStream.range(0, 20)
                .mapToObj(i -> new Component(
                        "c" + i, null, Component.Model.PER_UNIT, BigDecimal.valueOf(3000), 0, 1, List.of()))
                .toArray(Component[]::new);
        Plan plan = monthly(0, components);
        var subscription = story.subscribe(plan, it -> it.withPrice(it.price().withSeats(each(plan, 5))));
        var random = new Random(1);
        long expected = 0;
        long seats = 5;
        for (int change = 0; change < 250; change++) {
            int day = 1 + change / 10;
            story.advanceTo(LocalDate.of(2025, 4, day).toString());
            long next = random.nextInt(12);
            subscription.changePlan(plan, each(plan, next), CREATE_PRORATIONS);
            expected += 20 * (next - seats) * 100 * (31 - day);
            seats = next;
            assertThat(subscription.books().waiting()).hasSizeLessThanOrEqualTo(Netting.MANY);
        }
        assertThat(SubscriptionForms.STATE.write(subscription.get()).data()).hasSizeLessThan(150_000);
        story.advanceTo("2025-05-01");
        assertThat(subscription.lastInvoice().document().total()).isEqualTo(20 * seats * 3000 + expected);
    }

    @ParameterizedTest
    @EnumSource(names = {"CREATE_PRORATIONS", "ALWAYS_INVOICE"})
    void seatsThatComeOneByOneStillGoAtWhatWasPaidForThem(Repricing.Behavior behavior) {
        var subscription = story.subscribe(monthly(0, seatsAt(1000)), both(withSeats(10), with(percentOff(50, 1))));
        for (int seats = 11; seats <= 260; seats++) {
            subscription.changeSeats(seats, behavior);
        }
        assertThat(subscription.get().cycle().prepaid()).hasSizeLessThanOrEqualTo(Netting.MANY + 2);
        subscription.changeSeats(4, ALWAYS_INVOICE);
        assertThat(subscription.totals().stream().mapToLong(Long::longValue).sum())
                .isEqualTo(2000);
    }

    @Test
    void aPeriodHasABoundedNumberOfPlans() {
        var subscription = story.subscribe(monthly(1000));
        for (int change = 0; change < 50; change++) {
            subscription.changePlan(monthly(1000), NONE);
        }
        assertRefused(SUBSCRIPTION_NOT_MODIFIABLE, () -> subscription.changePlan(monthly(1000), NONE));
        subscription.changePlan(monthly(2000), NEXT_PERIOD);
        assertThat(subscription.get().nextPrice().amount()).isEqualTo(2000);
    }

    private static Map<String, Long> each(Plan plan, long seats) {
        return plan.components().stream().collect(Collectors.toMap(Component::code, it -> seats));
    }
}
