package dev.rondo.api.checkout;

import dev.rondo.db.schema.tables.records.CheckoutSessionRecord;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.store.forms.Form;
import dev.rondo.store.links.Links;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.subscribers.CheckoutRows;
import dev.rondo.v1.CheckoutSession;
import java.time.Instant;
import java.util.Map;
import java.util.TreeMap;

/** Checkouts as their merchant sees them. */
final class CheckoutView {
    private CheckoutView() {}

    /** Its time runs out by itself, but not under a payment that has begun. */
    static CheckoutSession.Status status(CheckoutSessionRecord row, Instant now) {
        if (row.getStatus().equals(CheckoutRows.COMPLETED)) {
            return CheckoutSession.Status.STATUS_COMPLETED;
        }
        boolean open = row.getStatus().equals(CheckoutRows.OPEN)
                && (now.isBefore(row.getExpiresAt()) || row.getSubscriptionId() != null);
        return open ? CheckoutSession.Status.STATUS_OPEN : CheckoutSession.Status.STATUS_EXPIRED;
    }

    static CheckoutSession of(CheckoutSessionRecord row, Merchant merchant, Links links) {
        var view = CheckoutSession.newBuilder()
                .setId(row.getId().toString())
                .setStatus(status(row, merchant.now()))
                .setPlanId(row.getPlanId().toString())
                .putAllQuantities(quantities(row))
                .putAllMetadata(Form.readTexts(row.getMetadata()))
                .setCreatedAt(Replies.time(row.getCreatedAt()))
                .setExpiresAt(Replies.time(row.getExpiresAt()));
        if (view.getStatus() == CheckoutSession.Status.STATUS_OPEN) {
            view.setUrl(links.url(merchant, Links.Kind.CHECKOUT, row.getId()));
        }
        if (view.getStatus() == CheckoutSession.Status.STATUS_COMPLETED) {
            Replies.setId(view::setSubscriptionId, row.getSubscriptionId());
        }
        Replies.setId(view::setCustomerId, row.getCustomerExists() ? row.getCustomerId() : null);
        Replies.set(view::setEmail, row.getEmail());
        Replies.set(view::setCouponCode, row.getCouponCode());
        Replies.set(view::setTrialDays, row.getTrialDays());
        Replies.set(view::setSuccessUrl, row.getSuccessUrl());
        Replies.set(view::setCancelUrl, row.getCancelUrl());
        Replies.setId(view::setPaymentLinkId, row.getPaymentLinkId());
        Replies.set(stored -> view.setConsent(CheckoutRows.CONSENT.read(stored)), row.getConsent());
        return view.build();
    }

    static Map<String, Long> quantities(CheckoutSessionRecord row) {
        Map<String, Long> seats = new TreeMap<>();
        Form.readTexts(row.getQuantities()).forEach((code, number) -> seats.put(code, Long.valueOf(number)));
        return seats;
    }

    static void setQuantities(CheckoutSessionRecord row, Map<String, Long> seats) {
        Map<String, String> texts = new TreeMap<>();
        seats.forEach((code, number) -> texts.put(code, number.toString()));
        row.setQuantities(Form.writeTexts(texts));
    }
}
