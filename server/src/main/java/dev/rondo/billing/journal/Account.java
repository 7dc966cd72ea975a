package dev.rondo.billing.journal;

import dev.rondo.billing.invoicing.Line;

/** The chart of accounts. */
public enum Account {
    RECEIVABLE("assets:receivable"),
    GATEWAY("assets:gateway"),
    BANK("assets:bank"),
    CUSTOMER_CREDIT("liabilities:customer-credit"),
    TAX("liabilities:tax"),
    DEFERRED_REVENUE("liabilities:deferred-revenue"),
    SUBSCRIPTIONS("revenue:subscriptions"),
    USAGE("revenue:usage"),
    SETUP("revenue:setup"),
    SHIPPING("revenue:shipping"),
    FEES("revenue:fees"),
    ONE_OFF("revenue:one-off"),
    CARRIED("revenue:carried"),
    REFUNDS("revenue:refunds"),
    EXPIRED_CREDIT("revenue:expired-credit"),
    BAD_DEBT("expenses:bad-debt"),
    DISPUTES("expenses:disputes"),
    GRANTED_CREDIT("expenses:granted-credit");

    private final String title;

    Account(String title) {
        this.title = title;
    }

    public String title() {
        return title;
    }

    /** Where a line's amount ends up. The price of credit waits as deferred until the credit is delivered. */
    static Account of(Line.Type type) {
        return switch (type) {
            case RECURRING, SEAT, PRORATION -> SUBSCRIPTIONS;
            case USAGE -> USAGE;
            case SETUP -> SETUP;
            case SHIPPING -> SHIPPING;
            case FEE -> FEES;
            case ONE_OFF -> ONE_OFF;
            case CARRIED -> CARRIED;
            case PREPAID_CREDIT -> DEFERRED_REVENUE;
        };
    }
}
