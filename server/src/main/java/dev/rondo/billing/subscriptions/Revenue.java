package dev.rondo.billing.subscriptions;

import dev.rondo.billing.invoicing.Discount;
import dev.rondo.billing.invoicing.Discounting;
import dev.rondo.billing.invoicing.Supply;
import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Price;
import dev.rondo.billing.tax.TaxTerms;
import dev.rondo.billing.tax.Taxation;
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

    /** The recurring fee and seats for an average month, after the coupons of the running period and without tax; 0 once it has ended. */
    public static long monthly(Subscription subscription) {
        if (subscription.status().ended() || !counts(subscription)) {
            return 0;
        }
        Cadence cadence = subscription.schedule().cadence().times(subscription.multiple());
        BigDecimal net = Taxation.without(subscription.taxIncluded(), net(subscription));
        return switch (cadence.unit()) {
            case MONTH -> Money.share(net, 1, cadence.count());
            case DAY -> Money.share(net, 365, 12L * cadence.count());
        };
    }

    /** Notes how much tax its price holds, as of this supply. */
    static Subscription withTaxOf(Supply supply, Subscription subscription) {
        TaxTerms terms = subscription.price().plan().taxTerms();
        BigDecimal included = terms.inclusive() ? supply.taxation(terms).included() : BigDecimal.ZERO;
        return included.compareTo(subscription.taxIncluded()) == 0
                ? subscription
                : subscription.withTaxIncluded(included);
    }

    private static BigDecimal net(Subscription subscription) {
        Price price = subscription.price();
        return new Discounting(subscription.discounts(), Discount::reach)
                .net(price.total(subscription.multiple()), price.plan().id());
    }
}
