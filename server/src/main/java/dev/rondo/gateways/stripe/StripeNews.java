package dev.rondo.gateways.stripe;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.stripe.exception.SignatureVerificationException;
import com.stripe.model.Event;
import com.stripe.model.PaymentIntent;
import com.stripe.model.Refund;
import com.stripe.net.Webhook;
import com.stripe.param.DisputeListParams;
import com.stripe.param.EventListParams;
import dev.rondo.billing.receivables.Dispute;
import dev.rondo.gateways.GatewayNews;
import dev.rondo.store.customers.StoredCard;
import dev.rondo.store.news.Hint;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.Ids;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Reads Stripe's events, and fetches what they name. Events are read as plain JSON, since each has its account's API version. */
final class StripeNews implements GatewayNews {
    /** Payments are left out: each renewal makes one, and an attempt that is under way is asked after anyway. */
    private static final List<String> POLLED = List.of(
            "charge.dispute.closed",
            "charge.dispute.created",
            "charge.dispute.updated",
            "charge.refunded",
            "checkout.session.completed",
            "checkout.session.expired",
            "payment_method.automatically_updated",
            "payment_method.detached",
            "payment_method.updated",
            "refund.created",
            "refund.failed",
            "refund.updated");

    private static final long TOLERANCE_SECONDS = 300;
    private static final Pattern REFERENCE = Pattern.compile("[\\w-]{1,255}");
    private static final ObjectMapper JSON_READER = new ObjectMapper();

    private final StripeGateway gateway;
    private final InstantSource realTime;

    StripeNews(StripeGateway gateway, InstantSource realTime) {
        this.gateway = gateway;
        this.realTime = realTime;
    }

    @Override
    public void poll(Instant since, Consumer<List<Hint>> reader) {
        gateway.waitFor(account -> {
            StripeAccount.<Event>walk(
                    after -> account.call(options -> account.stripe
                            .events()
                            .list(
                                    EventListParams.builder()
                                            .addAllType(POLLED)
                                            .setCreated(EventListParams.Created.builder()
                                                    .setGte(since.getEpochSecond())
                                                    .build())
                                            .setLimit(100L)
                                            .setStartingAfter(after)
                                            .build(),
                                    options)),
                    page -> reader.accept(page.stream()
                            .flatMap(event ->
                                    hint(
                                            event.getType(),
                                            parse(event.getDataObjectDeserializer()
                                                    .getRawJson()))
                                            .stream())
                            .distinct()
                            .toList()));
            return true;
        });
    }

    @Override
    public Optional<Hint> readWebhook(String body, String signature, String secret) {
        try {
            Webhook.Signature.verifyHeader(
                    body, signature, secret, TOLERANCE_SECONDS, realTime.withZone(ZoneOffset.UTC));
        } catch (SignatureVerificationException | RuntimeException malformedToo) {
            throw new ApiException(
                    io.grpc.Status.Code.UNAUTHENTICATED,
                    "invalid_signature",
                    "The signature is wrong, or more than five minutes old.");
        }
        JsonNode event = parse(body);
        return hint(event.path("type").asText(), event.at("/data/object"));
    }

    @Override
    public Optional<Charge> charge(String reference) {
        return gateway.waitFor(account -> {
            PaymentIntent intent = account.ifAny(
                            options -> account.stripe.paymentIntents().retrieve(reference, options))
                    .orElse(null);
            UUID attemptId = intent == null ? null : account.attemptIn(intent.getMetadata());
            if (intent == null || attemptId == null) {
                return Optional.empty();
            }
            List<Refund> refunds = new ArrayList<>();
            StripeAccount.walk(
                    account.refunds(reference, attemptId),
                    page -> page.forEach(refund -> refunds.add(
                            0,
                            new Refund(
                                    refund.getId(),
                                    StripeAmounts.fromStripe(refund.getAmount(), refund.getCurrency()),
                                    account.attemptIn(refund.getMetadata()) != null,
                                    StripeOutcomes.of(refund)))));
            List<Claim> disputes = account
                    .call(options -> account.stripe
                            .disputes()
                            .list(
                                    DisputeListParams.builder()
                                            .setPaymentIntent(reference)
                                            .build(),
                                    options))
                    .getData()
                    .stream()
                    .map(StripeNews::claim)
                    .toList();
            return Ids.parse(intent.getMetadata().getOrDefault(StripeAccount.INVOICE_ID, ""))
                    .map(invoiceId -> new Charge(attemptId, invoiceId, refunds, disputes));
        });
    }

    @Override
    public Optional<StoredCard> card(String token) {
        return gateway.waitFor(account -> account.paymentMethodIfAny(token)
                .filter(it -> it.getCustomer() != null)
                .map(StripeGateway::stored));
    }

    /** An inquiry counts as open, and as won if it ends without a chargeback. */
    private static Claim claim(com.stripe.model.Dispute dispute) {
        Dispute.State state = switch (dispute.getStatus()) {
            case "lost" -> Dispute.State.LOST;
            case "won", "warning_closed", "prevented" -> Dispute.State.WON;
            default -> Dispute.State.OPEN;
        };
        Long dueBy = dispute.getEvidenceDetails() == null
                ? null
                : dispute.getEvidenceDetails().getDueBy();
        return new Claim(
                dispute.getId(),
                StripeAmounts.fromStripe(dispute.getAmount(), dispute.getCurrency()),
                requireNonNullElse(dispute.getReason(), "general"),
                state,
                dueBy == null || dueBy == 0 ? null : Instant.ofEpochSecond(dueBy));
    }

    private static Optional<Hint> hint(String type, JsonNode object) {
        if (type.startsWith("checkout.session.")) {
            return hint(Hint.Kind.ATTEMPT, object.path("client_reference_id"));
        }
        if (type.startsWith("payment_intent.")) {
            return hint(Hint.Kind.ATTEMPT, object.path("metadata").path(StripeAccount.ATTEMPT));
        }
        if (type.startsWith("payment_method.")) {
            return hint(Hint.Kind.CARD, object.path("id"));
        }
        boolean ofCharge =
                type.startsWith("refund.") || type.startsWith("charge.dispute.") || type.startsWith("charge.refund");
        return ofCharge ? hint(Hint.Kind.CHARGE, object.path("payment_intent")) : Optional.empty();
    }

    private static Optional<Hint> hint(Hint.Kind kind, JsonNode reference) {
        return reference.isTextual() && REFERENCE.matcher(reference.asText()).matches()
                ? Optional.of(new Hint(kind, reference.asText()))
                : Optional.empty();
    }

    private static JsonNode parse(String json) {
        try {
            return JSON_READER.readTree(json);
        } catch (JsonProcessingException e) {
            throw ApiException.invalid("body", "is not JSON");
        }
    }
}
