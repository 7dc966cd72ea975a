package dev.rondo.web.dashboard.shell;

/** Where the pages are. Subjects link to each other through these, and so need not know each other's classes. */
public final class Addresses {
    public static final String ROOT = "/dashboard";
    public static final String SIGN_IN = ROOT + "/sign-in";
    public static final String ATTENTION = ROOT + "/attention";
    public static final String SUBSCRIPTIONS = ROOT + "/subscriptions";
    public static final String CUSTOMERS = ROOT + "/customers";
    public static final String INVOICES = ROOT + "/invoices";
    public static final String CREDIT_NOTES = ROOT + "/credit-notes";
    public static final String JOURNAL = ROOT + "/journal";
    public static final String TAX_REPORT = ROOT + "/tax-report";
    public static final String TAX_RATES = ROOT + "/tax-rates";
    public static final String SETTINGS = ROOT + "/settings";
    public static final String PLANS = ROOT + "/plans";
    public static final String EVENTS = ROOT + "/events";
    public static final String IMPORT = ROOT + "/import";

    public static final String PAYMENT_LINKS = ROOT + "/payment-links";
    public static final String CHECKOUTS = ROOT + "/checkouts";
    public static final String EMAILS = ROOT + "/emails";
    public static final String MAIL_SETTINGS = SETTINGS + "/mail";
    public static final String DISPUTES = ATTENTION + "/disputes";
    public static final String CANCELLATIONS = ATTENTION + "/cancellations";

    private Addresses() {}

    public static String subscription(String id) {
        return SUBSCRIPTIONS + "/" + id;
    }

    public static String customer(String id) {
        return CUSTOMERS + "/" + id;
    }

    public static String invoice(String id) {
        return INVOICES + "/" + id;
    }

    public static String creditNote(String id) {
        return CREDIT_NOTES + "/" + id;
    }
}
