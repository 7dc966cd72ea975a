package dev.rondo.api.subscriptions;

import dev.rondo.api.invoices.InvoiceView;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.subscriptions.Forecast;
import dev.rondo.billing.subscriptions.SubscriptionBooks;
import dev.rondo.billing.subscriptions.Trials;
import dev.rondo.engine.CommandContext;
import dev.rondo.engine.Commands;
import dev.rondo.engine.Target;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.v1.CancelSubscriptionRequest;
import dev.rondo.v1.GetUpcomingInvoiceRequest;
import dev.rondo.v1.PreviewSubscriptionRequest;
import dev.rondo.v1.SubscriptionPreview;
import dev.rondo.v1.UpdateSubscriptionRequest;
import dev.rondo.v1.UpdateSubscriptionRequest.CycleChange;
import dev.rondo.wire.ApiException;
import java.time.Instant;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** Answers what a subscription will be billed, as things are or after a command that is run and not saved. */
final class Previews {
    private static final int MAX_INVOICES_AHEAD = 12;

    private final Commands commands;

    Previews(Commands commands) {
        this.commands = commands;
    }

    dev.rondo.v1.Invoice upcomingInvoice(Caller caller, GetUpcomingInvoiceRequest request) {
        var change = PreviewSubscriptionRequest.newBuilder()
                .setId(request.getId())
                .putAllQuantities(request.getQuantitiesMap())
                .setProrationBehavior(request.getProrationBehavior());
        Replies.set(change::setPlanId, Inputs.ifSet(request.hasPlanId(), request.getPlanId()));
        Replies.set(change::setPlanCode, Inputs.ifSet(request.hasPlanCode(), request.getPlanCode()));
        return inspect(
                caller,
                request.getId(),
                (books, context) -> Forecast.upcomingInvoice(books, edit(books, change.build(), context))
                        .map(InvoiceView::preview)
                        .orElseThrow(() -> new ApiException(
                                io.grpc.Status.Code.NOT_FOUND,
                                "no_upcoming_invoice",
                                "This subscription is ending, ended or paused, and no invoice lies ahead.")));
    }

    SubscriptionPreview preview(Caller caller, PreviewSubscriptionRequest request) {
        return inspect(caller, request.getId(), (books, context) -> {
            SubscriptionBooks before = Forecast.allPaid(books, context.now());
            SubscriptionBooks after = run(before, request, context);
            List<Receivable> now = Forecast.issuedSince(before, after);
            List<Receivable> ahead = Forecast.invoicesAhead(after, MAX_INVOICES_AHEAD + 1);
            ToLongFunction<ToLongFunction<Receivable>> growth = amount -> before.invoices().stream()
                    .mapToLong(it -> amount.applyAsLong(after.ledger().get(it.id())) - amount.applyAsLong(it))
                    .sum();
            return SubscriptionPreview.newBuilder()
                    .setSubscription(SubscriptionView.of(after))
                    .addAllInvoices(Stream.concat(now.stream(), ahead.stream().limit(MAX_INVOICES_AHEAD))
                            .map(InvoiceView::preview)
                            .toList())
                    .setHasMore(ahead.size() > MAX_INVOICES_AHEAD)
                    .setIssuedNow(now.size())
                    .setAmountCredited(growth.applyAsLong(Receivable::waived))
                    .setAmountWrittenOff(Math.max(
                            0,
                            growth.applyAsLong(
                                    it -> it.state() == Receivable.State.UNCOLLECTIBLE ? it.amountDue() : 0)))
                    .build();
        });
    }

    private <R> R inspect(Caller caller, String id, BiFunction<SubscriptionBooks, CommandContext, R> question) {
        Target target = commands.subscription(caller, id, "id");
        return commands.inspect(
                caller, target, (books, context) -> question.apply(books.at(target.subjectId()), context));
    }

    private static SubscriptionBooks run(
            SubscriptionBooks before, PreviewSubscriptionRequest request, CommandContext context) {
        Instant now = context.now();
        SubscriptionBooks books = Forecast.allPaid(edit(before, request, context), now);
        if (request.getEndTrial()) {
            books = Forecast.allPaid(Trials.endNow(books, now), now);
        }
        var cancel = CancelSubscriptionRequest.newBuilder()
                .setAt(request.getCancel())
                .setProrate(request.getProrate());
        Replies.set(cancel::setCancelAt, Inputs.ifSet(request.hasCancelAt(), request.getCancelAt()));
        return cancel.build().equals(CancelSubscriptionRequest.getDefaultInstance())
                ? books
                : Forecast.allPaid(Cancellations.apply(books, cancel.build(), context), now);
    }

    /** Goes the way of the real request, which with only these fields and no meter's reading writes nothing itself. */
    private static SubscriptionBooks edit(
            SubscriptionBooks books, PreviewSubscriptionRequest request, CommandContext context) {
        var update = UpdateSubscriptionRequest.newBuilder()
                .putAllQuantities(request.getQuantitiesMap())
                .setLatestPrices(request.getLatestPrices());
        Replies.set(update::setPlanId, Inputs.ifSet(request.hasPlanId(), request.getPlanId()));
        Replies.set(update::setPlanCode, Inputs.ifSet(request.hasPlanCode(), request.getPlanCode()));
        Replies.set(update::setAmount, Inputs.ifSet(request.hasAmount(), request.getAmount()));
        Replies.set(update::setEndDate, Inputs.ifSet(request.hasEndDate(), request.getEndDate()));
        Replies.set(update::setBillingCycles, Inputs.ifSet(request.hasBillingCycles(), request.getBillingCycles()));
        var cycle = CycleChange.newBuilder();
        Replies.set(cycle::setInterval, Inputs.ifSet(request.hasInterval(), request.getInterval()));
        Replies.set(cycle::setIntervalCount, Inputs.ifSet(request.hasIntervalCount(), request.getIntervalCount()));
        Replies.set(cycle::setAnchorDay, Inputs.ifSet(request.hasAnchorDay(), request.getAnchorDay()));
        if (!cycle.build().equals(CycleChange.getDefaultInstance())) {
            update.setBillingCycle(cycle).getUpdateMaskBuilder().addPaths("billing_cycle.anchor_day");
        }
        if (request.getNoEndDate()) {
            update.getUpdateMaskBuilder().addPaths("end_date");
        }
        if (update.build().equals(UpdateSubscriptionRequest.getDefaultInstance())) {
            return books;
        }
        return new Updates(update.setProrationBehavior(request.getProrationBehavior())
                        .build())
                .apply(books, request.getQuantitiesMap(), context);
    }
}
