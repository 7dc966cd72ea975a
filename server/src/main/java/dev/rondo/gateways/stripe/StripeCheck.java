package dev.rondo.gateways.stripe;

import static java.util.Objects.requireNonNull;

import com.stripe.exception.StripeException;
import dev.rondo.billing.receivables.Outcome;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.gateways.Gateway.Attempt;
import dev.rondo.gateways.Gateway.Owner;
import dev.rondo.platform.NewIds;
import dev.rondo.store.audit.GatewayRecord.Movement;
import dev.rondo.store.customers.StoredCard;
import dev.rondo.wire.ApiException;
import java.net.URI;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Tries what Rondo assumes of Stripe on an account in test mode, through the code that billing uses. It makes one
 * customer, with Stripe's test cards, and deletes that customer again.
 */
public final class StripeCheck {
    private static final int STATUS_CHECKS = 3;

    public enum Verdict {
        HELD,
        NOT_HELD,
        /** It needs something that an earlier step failed to make. */
        NOT_TRIED
    }

    /**
     * What became of one assumption.
     *
     * @param seen what happened instead; empty unless it was tried and did not hold
     */
    public record Finding(String assumption, Verdict verdict, String seen) {}

    private interface Trial {
        void run() throws StripeException;
    }

    private static final class Stop extends RuntimeException {
        private static final long serialVersionUID = 1L;
        private final Verdict verdict;

        Stop(Verdict verdict, String seen) {
            super(seen);
            this.verdict = verdict;
        }
    }

    private record Sent(Attempt attempt, Outcome outcome) {}

    private final UUID runId = NewIds.next();
    private final StripeGateway gateway;
    private final StripeAccount account;
    private final String currency;
    private final long amount;
    private final Consumer<Finding> report;
    private boolean signedIn;
    private @Nullable StoredCard card;
    private @Nullable StoredCard failingCard;
    private @Nullable Sent charge;
    private @Nullable Sent refund;

    private StripeCheck(StripeConnection connection, String key, String currency, Consumer<Finding> report) {
        this.gateway = new StripeGateway(connection, runId, () -> key, new Throttle(StripeProvider.DEFAULT_RATE), true);
        this.account = gateway.account(true, () -> false);
        this.currency = currency;
        this.amount = StripeAmounts.wellAboveMinimum(currency);
        this.report = report;
    }

    /** Only a secret key of test mode is safe to try with, and has every permission. */
    public static boolean accepts(String key) {
        return key.matches("sk_test_\\w+");
    }

    public static boolean takes(String currency) {
        return StripeAmounts.takes(currency);
    }

    /**
     * Reports each assumption as soon as it is tried.
     *
     * @param apiBase null for Stripe's own address
     */
    public static void run(@Nullable URI apiBase, String key, String currency, Consumer<Finding> report) {
        if (!accepts(key)) {
            throw new IllegalArgumentException("Not a secret key of test mode");
        }
        try (var connection = new StripeConnection(apiBase, InstantSource.system())) {
            var check = new StripeCheck(connection, key, currency, report);
            check.cards();
            check.charges();
            check.refunds();
            check.removals();
        }
    }

    private void cards() {
        assume("Stripe accepts the key", () -> {
            account.signIn();
            signedIn = true;
        });
        assume("A card is attached to a new customer, and shows its last four digits", () -> {
            card = attach("pm_card_visa", null);
            expect(card.customerId() != null && "4242".equals(card.lastFour()), "last four " + card.lastFour());
        });
        assume("A second card joins the same customer", () -> {
            failingCard = attach("pm_card_chargeCustomerFail", customerId());
            expect(customerId().equals(failingCard.customerId()), "another customer");
        });
    }

    private void charges() {
        assume("A saved card is charged while its owner is away", () -> {
            Sent sent = send(made(card), amount, null);
            expectState(sent.outcome(), Payment.State.PAID);
            charge = sent;
        });
        assume("A charge that is sent again under its key is not made again", () -> expectSame(made(charge)));
        assume("A charge is found by its id", () -> {
            Sent sent = made(charge);
            expectState(account.fetch(sent.attempt(), reference(sent)), Payment.State.PAID);
        });
        assume("A charge whose answer was lost is found by its metadata", () -> expectFound(made(charge)));
        assume("A card that its bank refuses is a decline that may be retried", () -> {
            Outcome outcome = send(made(failingCard), amount, null).outcome();
            expect(outcome.state() == Payment.State.DECLINED && !outcome.hard(), describe(outcome));
        });
        assume("A card that needs its owner's approval is declined as such", () -> {
            Outcome outcome = send(attach("pm_card_authenticationRequired", customerId()), amount, null)
                    .outcome();
            expect(Outcome.AUTHENTICATION_REQUIRED.equals(outcome.code()), describe(outcome));
        });
        assume("An amount that is too large fails, and is no decline", () -> {
            Outcome outcome =
                    send(made(card), StripeAmounts.aboveMaximum(currency), null).outcome();
            expect("amount_too_large".equals(outcome.code()), describe(outcome));
        });
    }

    private void refunds() {
        assume("Part of a charge is refunded", () -> {
            Sent sent = send(made(card), amount / 2, reference(made(charge)));
            expectState(sent.outcome(), Payment.State.PAID);
            refund = sent;
        });
        assume("A refund that is sent again under its key is not made again", () -> expectSame(made(refund)));
        assume("A refund whose answer was lost is found by its metadata", () -> expectFound(made(refund)));
        assume("A refund of more than is left fails", () -> {
            String paid = requireNonNull(made(refund).attempt().refundOf());
            expectState(send(made(card), amount, paid).outcome(), Payment.State.FAILED);
        });
        assume("The audit reads that one charge and that one refund", () -> {
            List<String> expected =
                    List.of(reference(made(charge)) + " of " + amount, reference(made(refund)) + " of " + amount / 2);
            List<Movement> read = new ArrayList<>();
            gateway.readMovements(read::addAll);
            List<String> ours = read.stream()
                    .filter(movement -> movement.attemptId() != null)
                    .map(movement -> movement.reference() + " of " + movement.amount())
                    .toList();
            expect(ours.equals(expected), ours.toString());
        });
    }

    private void removals() {
        assume("A card is detached, and detaching it again does no harm", () -> {
            gateway.detach(made(card).token());
            gateway.detach(made(card).token());
            expect(account.paymentMethod(made(card).token()).getCustomer() == null, "it is still attached");
        });
        assume("A detached card is a hard decline", () -> expectHardDecline(made(card)));
        assume(
                "A mistyped token is a hard decline",
                () -> expectHardDecline(new StoredCard("pm_rondo_missing", customerId(), null, null, null)));
        assume("A deleted customer is a hard decline", () -> {
            account.deleteCustomer(customerId());
            expectHardDecline(made(failingCard));
        });
    }

    private void assume(String assumption, Trial trial) {
        Finding finding = new Finding(assumption, Verdict.HELD, "");
        try {
            trial.run();
        } catch (Stop stop) {
            finding = new Finding(assumption, stop.verdict, String.valueOf(stop.getMessage()));
        } catch (StripeException e) {
            finding = new Finding(assumption, Verdict.NOT_HELD, StripeOutcomes.code(e));
        } catch (ApiException e) {
            finding = new Finding(assumption, Verdict.NOT_HELD, String.valueOf(e.getMessage()));
        } catch (RuntimeException e) {
            finding = new Finding(assumption, Verdict.NOT_HELD, "an answer that Rondo can't read");
        }
        report.accept(finding);
    }

    private StoredCard attach(String token, @Nullable String knownAs) {
        if (!signedIn) {
            throw new Stop(Verdict.NOT_TRIED, "");
        }
        return gateway.attach(token, null, new Owner(runId.toString(), "rondo-check@example.com", knownAs));
    }

    /** As billing does, it asks again about an answer that is unclear. */
    private Sent send(StoredCard to, long minorUnits, @Nullable String refundOf) {
        UUID id = NewIds.next();
        var attempt = new Attempt(id, runId, minorUnits, currency, runId, to, null, refundOf, NewIds.madeAt(id));
        Outcome outcome = gateway.send(attempt).join();
        for (int check = 0; check < STATUS_CHECKS && outcome.state() == Payment.State.UNKNOWN; check++) {
            Throttle.sleep(Duration.ofMillis(250L << (2 * check)).toNanos());
            outcome = gateway.resolve(new Attempt(
                            id, runId, minorUnits, currency, runId, to, outcome.reference(), refundOf, attempt.at()))
                    .join();
        }
        return new Sent(attempt, outcome);
    }

    private void expectSame(Sent first) {
        Outcome again = gateway.resolve(first.attempt()).join();
        expectState(again, Payment.State.PAID);
        expect(Objects.equals(again.reference(), reference(first)), "a second one, " + again.reference());
    }

    private void expectFound(Sent sent) throws StripeException {
        Optional<Outcome> found = account.find(sent.attempt());
        expect(
                found.equals(Optional.of(sent.outcome())),
                found.map(it -> "another one, " + it.reference()).orElse("not found"));
    }

    private void expectHardDecline(StoredCard gone) {
        Outcome outcome = send(gone, amount, null).outcome();
        expect(outcome.state() == Payment.State.DECLINED && outcome.hard(), describe(outcome));
    }

    private String customerId() {
        return made(made(card).customerId());
    }

    private static String reference(Sent sent) {
        return made(sent.outcome().reference());
    }

    private static <T> T made(@Nullable T earlier) {
        if (earlier == null) {
            throw new Stop(Verdict.NOT_TRIED, "");
        }
        return earlier;
    }

    private static void expectState(Outcome outcome, Payment.State state) {
        expect(outcome.state() == state, describe(outcome));
    }

    private static void expect(boolean holds, String seen) {
        if (!holds) {
            throw new Stop(Verdict.NOT_HELD, seen);
        }
    }

    private static String describe(Outcome outcome) {
        return outcome.state().name().toLowerCase(Locale.ROOT)
                + (outcome.hard() ? " for good" : "")
                + (outcome.code() == null ? "" : ", " + outcome.code());
    }
}
