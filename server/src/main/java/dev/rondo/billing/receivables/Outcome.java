package dev.rondo.billing.receivables;

import org.jspecify.annotations.Nullable;

/** What a gateway said about an attempt. */
public record Outcome(
        Payment.State state,
        @Nullable String reference,
        @Nullable String code,
        boolean hard) {
    /** The code of a decline that the customer could overcome by confirming the payment to their bank. */
    public static final String AUTHENTICATION_REQUIRED = "authentication_required";

    /** The code of a failure that only another secret for the gateway can mend. */
    public static final String CREDENTIALS_REFUSED = "gateway_credentials_refused";

    /** The codes of failures that may well be over in minutes. */
    public static final String RATE_LIMITED = "rate_limited";

    public static final String SETTLED_BY_OPERATOR = "settled_by_operator";

    /** The codes of a charge, and of a refund, that the gateway has accepted and that banks take days over. */
    public static final String PROCESSING = "processing";

    public static final String PENDING = "pending";

    /** The customer left the gateway's page without paying, and it is closed. */
    public static final String ABANDONED = "abandoned";

    /** The gateway's page is open, and waits for the customer. */
    public static Outcome onPage(String reference) {
        return new Outcome(Payment.State.PENDING, reference, null, false);
    }

    public static Outcome paid(@Nullable String reference) {
        return new Outcome(Payment.State.PAID, reference, null, false);
    }

    /** The card was refused. After a {@code hard} decline, it is never tried again. */
    public static Outcome declined(@Nullable String reference, String code, boolean hard) {
        return new Outcome(Payment.State.DECLINED, reference, code, hard);
    }

    /** Money may or may not have moved. */
    public static Outcome unknown(@Nullable String reference, String code) {
        return new Outcome(Payment.State.UNKNOWN, reference, code, false);
    }

    /** No money moved or ever will under this attempt, and the customer is not to blame. */
    public static Outcome failed(String code) {
        return new Outcome(Payment.State.FAILED, null, code, false);
    }
}
