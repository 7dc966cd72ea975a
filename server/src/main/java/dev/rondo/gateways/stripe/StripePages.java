package dev.rondo.gateways.stripe;

import com.stripe.exception.StripeException;
import com.stripe.model.PaymentIntent;
import com.stripe.model.PaymentMethod;
import com.stripe.model.SetupIntent;
import com.stripe.model.checkout.Session;
import com.stripe.param.checkout.SessionCreateParams;
import com.stripe.param.checkout.SessionCreateParams.LineItem;
import dev.rondo.gateways.CardPages;
import dev.rondo.gateways.Gateway;
import dev.rondo.gateways.stripe.StripeCheck.Finding;
import dev.rondo.platform.rpc.Errors;
import java.time.Duration;
import java.util.Objects;
import java.util.UUID;

/** Takes cards by Stripe Checkout: in {@code setup} mode to save one, and in {@code payment} mode to pay an invoice. */
final class StripePages implements CardPages {
    private static final int TRIES_BESIDE_A_TWIN = 10;

    private final StripeGateway gateway;

    StripePages(StripeGateway gateway) {
        this.gateway = gateway;
    }

    /** A double click makes the same requests at once, and Stripe turns the second away until the first is done. */
    @Override
    public Page open(Visit visit) {
        return gateway.waitFor(account -> {
            for (int tries = 1; ; tries++) {
                try {
                    SessionCreateParams params = params(account, visit);
                    Session session = account.once(
                            visit.id(),
                            options -> account.stripe.checkout().sessions().create(params, options));
                    return new Page(session.getId(), session.getUrl());
                } catch (StripeException e) {
                    if (StripeOutcomes.status(e) != 409
                            || tries == TRIES_BESIDE_A_TWIN
                            || !Throttle.sleep(Duration.ofMillis(300).toNanos())) {
                        throw e;
                    }
                }
            }
        });
    }

    @Override
    public Finding look(UUID id, String reference, boolean close) {
        return gateway.waitFor(account -> {
            Session session = session(account, reference);
            if (close && session.getStatus().equals("open")) {
                try {
                    session = account.call(
                            options -> account.stripe.checkout().sessions().expire(reference, options));
                } catch (StripeException e) {
                    // The customer may have finished it this very moment.
                    session = session(account, reference);
                }
            }
            if (!id.toString().equals(session.getClientReferenceId())) {
                throw new IllegalStateException("Stripe's session " + reference + " is not that of page " + id);
            }
            return switch (session.getStatus()) {
                case "open" -> new Finding(session.getUrl(), null, null);
                case "expired" -> Finding.ABANDONED;
                default -> session.getPaymentIntent() == null ? saved(account, session) : paid(account, session);
            };
        });
    }

    private static Finding saved(StripeAccount account, Session session) throws StripeException {
        SetupIntent setup =
                account.call(options -> account.stripe.setupIntents().retrieve(session.getSetupIntent(), options));
        return switch (setup.getStatus()) {
            case "succeeded" -> {
                PaymentMethod method = account.paymentMethod(setup.getPaymentMethod());
                yield Objects.equals(method.getCustomer(), session.getCustomer())
                        ? new Finding(null, StripeGateway.stored(method), null)
                        : Finding.ABANDONED;
            }
            case "processing", "requires_action" ->
                throw Errors.unavailable("The bank has yet to confirm this payment method.");
            default -> Finding.ABANDONED;
        };
    }

    /** A debit that has bounced already has its payment method only in its error. */
    private static Finding paid(StripeAccount account, Session session) throws StripeException {
        PaymentIntent intent = account.intent(session.getPaymentIntent());
        PaymentMethod method = intent.getPaymentMethod() != null
                ? account.paymentMethod(intent.getPaymentMethod())
                : intent.getLastPaymentError() == null
                        ? null
                        : intent.getLastPaymentError().getPaymentMethod();
        return method == null
                ? Finding.ABANDONED
                : new Finding(null, StripeGateway.stored(method), StripeOutcomes.of(intent));
    }

    private static Session session(StripeAccount account, String reference) throws StripeException {
        return account.call(options -> account.stripe.checkout().sessions().retrieve(reference, options));
    }

    /** The same visit always makes the same request, or Stripe would refuse its key. */
    private static SessionCreateParams params(StripeAccount account, Visit visit) throws StripeException {
        var session = SessionCreateParams.builder()
                .setCustomer(customer(account, visit.owner()))
                .setClientReferenceId(visit.id().toString())
                .setSuccessUrl(visit.returnUrl())
                .setCancelUrl(visit.returnUrl());
        Charge charge = visit.charge();
        if (charge == null) {
            return session.setMode(SessionCreateParams.Mode.SETUP)
                    .setCurrency(visit.currency())
                    .build();
        }
        var intent = SessionCreateParams.PaymentIntentData.builder()
                .putAllMetadata(account.metadata(visit.id(), charge.invoiceId()));
        if (charge.keepsCard()) {
            intent.setSetupFutureUsage(SessionCreateParams.PaymentIntentData.SetupFutureUsage.OFF_SESSION);
        }
        return session.setMode(SessionCreateParams.Mode.PAYMENT)
                // The invoice is in one currency, so Stripe must not offer another.
                .setAdaptivePricing(SessionCreateParams.AdaptivePricing.builder()
                        .setEnabled(false)
                        .build())
                .setPaymentIntentData(intent.build())
                .addLineItem(LineItem.builder()
                        .setQuantity(1L)
                        .setPriceData(LineItem.PriceData.builder()
                                .setCurrency(visit.currency())
                                .setUnitAmount(StripeAmounts.toStripe(charge.amount(), visit.currency()))
                                .setProductData(LineItem.PriceData.ProductData.builder()
                                        .setName(charge.description())
                                        .build())
                                .build())
                        .build())
                .build();
    }

    private static String customer(StripeAccount account, Gateway.Owner owner) throws StripeException {
        String known = owner.knownAs();
        return known != null && account.stillHas(known)
                ? known
                : account.newCustomer(owner.email(), owner.id() + known);
    }
}
