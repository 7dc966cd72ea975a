package dev.rondo.store.forms;

import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.invoicing.Party;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Component;
import dev.rondo.billing.pricing.Coupon;
import dev.rondo.billing.receivables.Adjustment;
import dev.rondo.billing.receivables.CreditMovement;
import dev.rondo.billing.receivables.Dispute;
import dev.rondo.billing.receivables.DunningPolicy;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.subscriptions.Commitment;
import dev.rondo.billing.subscriptions.Status;
import dev.rondo.billing.tax.Rate;

/** The stored words of the billing rules' enums. The migrations and the audit spell them too. */
public final class Vocabularies {
    public static final Vocabulary<Status> STATUSES = new Vocabulary<>(Status.class, it -> switch (it) {
        case PENDING_ACTIVATION -> "pending_activation";
        case TRIALING -> "trialing";
        case ACTIVE -> "active";
        case PAST_DUE -> "past_due";
        case PAUSED -> "paused";
        case CANCELED -> "canceled";
        case COMPLETED -> "completed";
        case FAILED -> "failed";
    });
    public static final Vocabulary<Receivable.State> INVOICE_STATES =
            new Vocabulary<>(Receivable.State.class, it -> switch (it) {
                case OPEN -> "open";
                case PAID -> "paid";
                case CARRIED -> "carried";
                case VOID -> "void";
                case UNCOLLECTIBLE -> "uncollectible";
            });
    public static final Vocabulary<Line.Type> LINE_TYPES = new Vocabulary<>(Line.Type.class, it -> switch (it) {
        case RECURRING -> "recurring";
        case SETUP -> "setup";
        case SEAT -> "seat";
        case USAGE -> "usage";
        case PRORATION -> "proration";
        case SHIPPING -> "shipping";
        case FEE -> "fee";
        case CARRIED -> "carried";
        case ONE_OFF -> "one_off";
        case PREPAID_CREDIT -> "prepaid_credit";
    });
    public static final Vocabulary<BillingDetails.Check.Status> TAX_ID_CHECKS =
            new Vocabulary<>(BillingDetails.Check.Status.class, it -> switch (it) {
                case PENDING -> "pending";
                case VALID -> "valid";
                case INVALID -> "invalid";
                case UNAVAILABLE -> "unavailable";
            });

    public static final Vocabulary<Party.TaxStatus> TAX_STATUSES =
            new Vocabulary<>(Party.TaxStatus.class, it -> switch (it) {
                case NONE -> "none";
                case EXEMPT -> "exempt";
                case REVERSE -> "reverse";
            });

    public static final Vocabulary<Rate.Category> TAX_CATEGORIES =
            new Vocabulary<>(Rate.Category.class, it -> switch (it) {
                case S -> "s";
                case Z -> "z";
                case E -> "e";
                case AE -> "ae";
                case G -> "g";
                case O -> "o";
            });

    public static final Vocabulary<Payment.Kind> PAYMENT_KINDS =
            new Vocabulary<>(Payment.Kind.class, it -> switch (it) {
                case CHARGE -> "charge";
                case REFUND -> "refund";
            });
    public static final Vocabulary<Payment.State> PAYMENT_STATES =
            new Vocabulary<>(Payment.State.class, it -> switch (it) {
                case PENDING -> "pending";
                case PAID -> "paid";
                case DECLINED -> "declined";
                case UNKNOWN -> "unknown";
                case FAILED -> "failed";
            });
    public static final Vocabulary<CreditNote.Origin> NOTE_ORIGINS =
            new Vocabulary<>(CreditNote.Origin.class, it -> switch (it) {
                case MANUAL -> "manual";
                case REFUND -> "refund";
                case VOID -> "void";
                case UNUSED_TIME -> "unused_time";
            });
    public static final Vocabulary<Adjustment.Kind> ADJUSTMENTS =
            new Vocabulary<>(Adjustment.Kind.class, it -> switch (it) {
                case WRITTEN_OFF -> "written_off";
                case CARRIED -> "carried";
                case VOIDED -> "voided";
                case REVERSED -> "reversed";
                case WAIVED -> "waived";
                case REFUNDED -> "refunded";
                case DISPUTED -> "disputed";
                case CHARGED_BACK -> "charged_back";
                case REFUND_RETURNED -> "refund_returned";
            });
    public static final Vocabulary<Dispute.State> DISPUTE_STATES =
            new Vocabulary<>(Dispute.State.class, it -> switch (it) {
                case OPEN -> "open";
                case WON -> "won";
                case LOST -> "lost";
            });
    public static final Vocabulary<CreditMovement.Type> CREDIT_MOVEMENTS =
            new Vocabulary<>(CreditMovement.Type.class, it -> switch (it) {
                case GRANTED -> "granted";
                case REVOKED -> "revoked";
                case PREPAID -> "prepaid";
                case NEGATIVE_INVOICE -> "negative_invoice";
                case CREDIT_NOTE -> "credit_note";
                case OVERPAYMENT -> "overpayment";
                case APPLIED -> "applied";
                case RETURNED -> "returned";
                case REFUNDED -> "refunded";
                case REFUND_FAILED -> "refund_failed";
                case EXPIRED -> "expired";
            });
    public static final Vocabulary<Coupon.Duration> COUPON_DURATIONS =
            new Vocabulary<>(Coupon.Duration.class, it -> switch (it) {
                case ONCE -> "once";
                case REPEATING -> "repeating";
                case FOREVER -> "forever";
            });
    static final Vocabulary<Cadence.Unit> UNITS = new Vocabulary<>(Cadence.Unit.class, it -> switch (it) {
        case DAY -> "day";
        case MONTH -> "month";
    });
    static final Vocabulary<Component.Aggregation> AGGREGATIONS =
            new Vocabulary<>(Component.Aggregation.class, it -> switch (it) {
                case SUM -> "sum";
                case MAX -> "max";
                case LAST -> "last";
            });
    static final Vocabulary<Component.Model> MODELS = new Vocabulary<>(Component.Model.class, it -> switch (it) {
        case PER_UNIT -> "per_unit";
        case GRADUATED -> "graduated";
        case VOLUME -> "volume";
        case PACKAGE -> "package";
    });
    static final Vocabulary<Commitment.Billing> BILLINGS =
            new Vocabulary<>(Commitment.Billing.class, it -> switch (it) {
                case MONTHLY -> "monthly";
                case QUARTERLY -> "quarterly";
                case UPFRONT -> "upfront";
            });
    static final Vocabulary<Commitment.EarlyCancel> EARLY_CANCELS =
            new Vocabulary<>(Commitment.EarlyCancel.class, it -> switch (it) {
                case FORBID -> "forbid";
                case CHARGE_REMAINING -> "charge_remaining";
                case ALLOW -> "allow";
            });
    static final Vocabulary<DunningPolicy.OnExhaustion> EXHAUSTIONS =
            new Vocabulary<>(DunningPolicy.OnExhaustion.class, it -> switch (it) {
                case CANCEL -> "cancel";
                case PAUSE -> "pause";
            });

    private Vocabularies() {}
}
