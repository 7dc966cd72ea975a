package dev.rondo.billing.subscriptions;

import dev.rondo.billing.invoicing.Discount;
import dev.rondo.billing.invoicing.Discounting;
import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Price;
import java.math.BigDecimal;

/** What a subscription adds to monthly recurring revenue and to churn. Both depend on its stored state alone. */
public final class Revenue {
    private Revenue() {}

    /** A trial that lapses was never revenue, and is no churn. So one counts only if it has paid, is sent invoices, or is free. */
    public static boolean counts(Subscription subscription) {
        return subscription.cycle() != null
                && (subscription.hasPaid()
                        || subscription.details().terms().sent()
                        || net(subscription).signum() == 0);
    }

    /** The recurring fee and seats for an average month, after the coupons of the running period; 0 once it has ended. */
    public static long monthly(Subscription subscription) {
        if (subscription.status().ended() || !counts(subscription)) {
            return 0;
        }
        Cadence cadence = subscription.schedule().cadence().times(subscription.multiple());
        return switch (cadence.unit()) {
            case MONTH -> Money.share(net(subscription), 1, cadence.count());
            case DAY -> Money.share(net(subscription), 365, 12L * cadence.count());
        };
    }

    private static BigDecimal net(Subscription subscription) {
        Price price = subscription.price();
        return new Discounting(subscription.discounts(), Discount::reach)
                .net(price.total(subscription.multiple()), price.plan().id());
    }
}
