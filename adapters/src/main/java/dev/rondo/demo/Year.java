package dev.rondo.demo;

import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_ACTIVE;
import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_PAST_DUE;

import dev.rondo.v1.AdvanceTestClockRequest;
import dev.rondo.v1.CancelSubscriptionRequest;
import dev.rondo.v1.GetInvoiceRequest;
import dev.rondo.v1.GetSubscriptionRequest;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.InvoiceServiceGrpc;
import dev.rondo.v1.PauseSubscriptionRequest;
import dev.rondo.v1.ProrationBehavior;
import dev.rondo.v1.RecordUsageBatchRequest;
import dev.rondo.v1.RefundInvoiceRequest;
import dev.rondo.v1.SettingsServiceGrpc;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.SubscriptionServiceGrpc;
import dev.rondo.v1.UpdateQuantitiesRequest;
import dev.rondo.v1.UpdateSubscriptionRequest;
import dev.rondo.v1.UsageServiceGrpc;
import dev.rondo.wire.Times;
import io.grpc.Channel;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Plays the demo merchant's year, a few days at a time. */
final class Year {
    static final int DAYS = 365;
    private static final int STEP_DAYS = 5;
    private static final long SEED = 7;
    private static final List<String> REASONS =
            List.of("Project finished", "Too expensive", "Moved to another tool", "Not using it enough");
    private static final List<String> BAD_CARDS =
            List.of("card_insufficient_funds", "card_expired", "card_visa_declined");

    private final Random random = new Random(SEED);
    private final SubscriptionServiceGrpc.SubscriptionServiceBlockingStub subscriptions;
    private final Channel channel;
    private final Newcomers newcomers;
    private final Instant today;
    private final List<Subscription> everyone = new ArrayList<>();
    private final List<Subscription> metered = new ArrayList<>();
    private final List<Subscription> withBadCard = new ArrayList<>();
    private Instant now;

    Year(Channel channel, Catalog catalog, Instant today) {
        this.channel = channel;
        this.subscriptions = SubscriptionServiceGrpc.newBlockingStub(channel);
        this.newcomers = new Newcomers(channel, catalog, random);
        this.today = today;
        this.now = today.minus(DAYS, ChronoUnit.DAYS);
    }

    void play() {
        int steps = DAYS / STEP_DAYS;
        var agencies = new Agencies(channel, newcomers, today);
        for (int step = 0; step < steps; step++) {
            signUp(step == 0 ? 4 : (30 + step + random.nextInt(40)) / 45);
            if (step > 8) {
                somethingHappens(step);
            }
            if (step == steps - 4) {
                breakCardsThatRenewSoon();
            } else if (step < steps - 4) {
                mendCards();
            }
            if (step == steps - 10) {
                agencies.sellCredit();
            } else if (step == steps - 3) {
                agencies.sellWorkshop();
            }
            int daysLeft = (steps - step - 1) * STEP_DAYS;
            int earlier = daysLeft == 0 ? 0 : random.nextInt(3 * 24 * 60);
            advanceTo(today.minus(daysLeft, ChronoUnit.DAYS).minus(earlier, ChronoUnit.MINUTES));
            agencies.payInvoices(now);
            if (step % 3 == 0) {
                recordUsage();
            }
        }
        signUp(2);
        agencies.leaveOpenItems();
        someone(Year::monthly).ifPresent(it -> pause(it, 45));
        someone(Year::monthly).ifPresent(it -> cancel(it, CancelSubscriptionRequest.At.AT_PERIOD_END));
        someone(Year::monthly).ifPresent(this::refund);
    }

    private void signUp(int count) {
        for (int i = 0; i < count; i++) {
            Subscription subscription = newcomers.next();
            everyone.add(subscription);
            if (subscription.getPlanCode().equals(Catalog.BUSINESS)) {
                metered.add(subscription);
            }
        }
    }

    private void somethingHappens(int step) {
        switch (step % 10) {
            case 0, 4 -> someone(on(Catalog.STARTER)).ifPresent(it -> upgrade(it, Catalog.TEAM, 3));
            case 1, 7 -> someone(Year::monthly).ifPresent(it -> cancel(it, CancelSubscriptionRequest.At.AT_PERIOD_END));
            case 2 -> someone(on(Catalog.TEAM).or(on(Catalog.EUROPE))).ifPresent(this::addSeats);
            case 3 -> someone(Year::monthly).ifPresent(it -> pause(it, 30 + random.nextInt(40)));
            case 5 ->
                someone(Year::monthly).ifPresent(it -> {
                    refund(it);
                    cancel(it, CancelSubscriptionRequest.At.AT_NOW);
                });
            case 6 -> someone(on(Catalog.TEAM)).ifPresent(it -> metered.add(upgrade(it, Catalog.BUSINESS, 8)));
            case 8 -> someone(Year::monthly).ifPresent(this::breakCard);
            default -> someone(on(Catalog.STARTER)).ifPresent(it -> cancel(it, CancelSubscriptionRequest.At.AT_NOW));
        }
    }

    private Optional<Subscription> someone(Predicate<Subscription> wanted) {
        return settled(wanted).findFirst();
    }

    /** In random order, the active subscriptions that have no commitment and no scheduled cancellation. */
    private Stream<Subscription> settled(Predicate<Subscription> wanted) {
        List<Subscription> candidates = new ArrayList<>(everyone);
        Collections.shuffle(candidates, random);
        return candidates.stream()
                .filter(wanted)
                .map(this::current)
                .filter(it -> it.getStatus() == SUBSCRIPTION_STATUS_ACTIVE && !it.hasCancelAt() && !it.hasCommitment())
                .filter(wanted);
    }

    private Subscription current(Subscription subscription) {
        return subscriptions.getSubscription(
                GetSubscriptionRequest.newBuilder().setId(subscription.getId()).build());
    }

    private static Predicate<Subscription> on(String plan) {
        return subscription -> subscription.getPlanCode().equals(plan);
    }

    private static boolean monthly(Subscription subscription) {
        return !subscription.getPlanCode().equals(Catalog.YEARLY);
    }

    private Subscription upgrade(Subscription subscription, String plan, int seats) {
        return subscriptions.updateSubscription(UpdateSubscriptionRequest.newBuilder()
                .setId(subscription.getId())
                .setPlanCode(plan)
                .putQuantities(Catalog.SEATS, seats)
                .build());
    }

    private void addSeats(Subscription subscription) {
        subscriptions.updateQuantities(UpdateQuantitiesRequest.newBuilder()
                .setId(subscription.getId())
                .putQuantities(Catalog.SEATS, subscription.getQuantitiesOrDefault(Catalog.SEATS, 0) + 2)
                .setProrationBehavior(ProrationBehavior.PRORATION_BEHAVIOR_ALWAYS_INVOICE)
                .build());
    }

    private void pause(Subscription subscription, int days) {
        subscriptions.pauseSubscription(PauseSubscriptionRequest.newBuilder()
                .setId(subscription.getId())
                .setUntil(now.plus(days, ChronoUnit.DAYS).toString())
                .build());
    }

    private void cancel(Subscription subscription, CancelSubscriptionRequest.At at) {
        subscriptions.cancelSubscription(CancelSubscriptionRequest.newBuilder()
                .setId(subscription.getId())
                .setAt(at)
                .setReason(REASONS.get(random.nextInt(REASONS.size())))
                .build());
    }

    private void refund(Subscription subscription) {
        var invoices = InvoiceServiceGrpc.newBlockingStub(channel);
        Invoice latest = invoices.getInvoice(GetInvoiceRequest.newBuilder()
                .setId(subscription.getLatestInvoiceId())
                .build());
        if (latest.getAmountPaid() > 1 && latest.getAmountRefunded() == 0) {
            invoices.refundInvoice(RefundInvoiceRequest.newBuilder()
                    .setId(latest.getId())
                    .setAmount(latest.getAmountPaid() / 2)
                    .build());
        }
    }

    private void breakCardsThatRenewSoon() {
        settled(Year::monthly)
                .filter(it -> Times.instant(it.getNextBillingDate()).isBefore(today))
                .limit(5)
                .forEach(this::breakCard);
    }

    private void breakCard(Subscription subscription) {
        newcomers.giveCard(subscription.getCustomerId(), BAD_CARDS.get(random.nextInt(BAD_CARDS.size())));
        withBadCard.add(subscription);
    }

    /** Most who fall behind bring a new card. Dunning cancels the others. */
    private void mendCards() {
        for (Subscription subscription : List.copyOf(withBadCard)) {
            if (current(subscription).getStatus() == SUBSCRIPTION_STATUS_PAST_DUE) {
                withBadCard.removeIf(subscription::equals);
                if (random.nextInt(3) > 0) {
                    newcomers.giveCard(subscription.getCustomerId(), "card_mastercard");
                }
            }
        }
    }

    private void recordUsage() {
        var batch = RecordUsageBatchRequest.newBuilder();
        metered.stream()
                .filter(it -> current(it).getStatus() == SUBSCRIPTION_STATUS_ACTIVE)
                .forEach(it -> batch.addEventsBuilder()
                        .setSubscriptionId(it.getId())
                        .setMeter(Catalog.RENDERS)
                        .setQuantity(Integer.toString(400 + random.nextInt(3200))));
        if (batch.getEventsCount() > 0) {
            UsageServiceGrpc.newBlockingStub(channel).recordUsageBatch(batch.build());
        }
    }

    private void advanceTo(Instant instant) {
        now = instant;
        SettingsServiceGrpc.newBlockingStub(channel)
                .advanceTestClock(AdvanceTestClockRequest.newBuilder()
                        .setNow(Times.timestamp(instant))
                        .build());
    }
}
