package dev.rondo.api.compat;

import com.google.protobuf.Timestamp;
import dev.rondo.api.subscriptions.SubscriptionView;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.subscriptions.Ending;
import dev.rondo.billing.subscriptions.Gift;
import dev.rondo.billing.subscriptions.Lifecycle;
import dev.rondo.billing.subscriptions.SubscriptionBooks;
import dev.rondo.db.Database;
import dev.rondo.engine.Commands;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.store.receivables.InvoiceQueries;
import dev.rondo.store.subscriptions.Subscriptions;
import dev.rondo.v1.ManageSubscriptionRequest;
import dev.rondo.v1.ManageSubscriptionRequest.Action;
import dev.rondo.v1.ManageSubscriptionResponse;
import dev.rondo.v1.SubscriptionServiceGrpc;
import dev.rondo.v1.UpdateRecurringGiftRequest;
import dev.rondo.v1.UpdateRecurringGiftRequest.Status;
import dev.rondo.v1.UpdateRecurringGiftResponse;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.ApiException.FieldError;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/** The two RPCs that say in a word or two what the subscription should be: manage, and the recurring gift. */
public final class ManageRpc {
    private final Database database;
    private final Commands commands;

    public ManageRpc(Database database, Commands commands) {
        this.database = database;
        this.commands = commands;
    }

    public void route(Routes routes) {
        routes.add(SubscriptionServiceGrpc.getManageSubscriptionMethod(), this::manage);
        routes.add(SubscriptionServiceGrpc.getUpdateRecurringGiftMethod(), this::updateGift);
    }

    private ManageSubscriptionResponse manage(Caller caller, ManageSubscriptionRequest request) {
        UUID id = Inputs.id(request.getId(), "subscription", "id");
        Optional<Instant> paidBefore = lastPaidAt(caller, id);
        return commands.onSubscription(
                caller, request.getId(), (books, scene) -> manage(books, request.getAction(), scene.now()), books -> {
                    var reply = ManageSubscriptionResponse.newBuilder().setSubscription(SubscriptionView.of(books));
                    lastPaidAt(books, paidBefore).ifPresent(reply::setLastPaidAt);
                    return reply.build();
                });
    }

    private UpdateRecurringGiftResponse updateGift(Caller caller, UpdateRecurringGiftRequest request) {
        if (request.getStatus() == Status.STATUS_UNSPECIFIED && !request.hasAmount()) {
            throw ApiException.invalid(List.of(new FieldError("status", "required", "or amount is required")));
        }
        UUID id = Inputs.id(request.getId(), "subscription", "id");
        refuseAnotherMerchants(caller, id);
        Optional<Instant> paidBefore = lastPaidAt(caller, id);
        return commands.onSubscription(
                caller, request.getId(), (books, scene) -> updateGift(books, request, scene.now()), books -> {
                    var reply = UpdateRecurringGiftResponse.newBuilder().setSubscription(SubscriptionView.of(books));
                    lastPaidAt(books, paidBefore).ifPresent(reply::setLastPaidAt);
                    return reply.build();
                });
    }

    private static SubscriptionBooks manage(SubscriptionBooks books, Action action, Instant now) {
        return switch (action) {
            case ACTION_ACTIVATE -> Lifecycle.activate(books, now);
            case ACTION_CANCEL -> Ending.cancelRevivably(books, "cancel", now);
            case ACTION_CANCEL_AT_PERIOD_END -> Ending.cancelAtPeriodEnd(books, "cancel_at_period_end", false, now);
            case ACTION_UNSPECIFIED, UNRECOGNIZED -> throw ApiException.invalid("action", "is not an action");
        };
    }

    private static SubscriptionBooks updateGift(
            SubscriptionBooks before, UpdateRecurringGiftRequest request, Instant now) {
        SubscriptionBooks books = request.hasAmount()
                ? Gift.changeAmount(
                        before,
                        minorUnits(request.getAmount(), before.subscription().currency()),
                        now)
                : before;
        return switch (request.getStatus()) {
            case STATUS_ACTIVE -> Gift.keepActive(books, now);
            case STATUS_CANCELLED -> Gift.cancel(books, now);
            case STATUS_UNSPECIFIED, UNRECOGNIZED -> books;
        };
    }

    private static long minorUnits(String major, String currency) {

        long amount = Inputs.minorUnits("amount", major, currency);
        if (amount == 0) {
            throw ApiException.invalid("amount", "must be above 0");
        }
        return amount;
    }

    /** The one place where a merchant may learn that another's record exists, since its clients expect to. */
    private void refuseAnotherMerchants(Caller caller, UUID id) {
        boolean foreign =
                database.autoCommit(transaction -> Subscriptions.find(transaction, caller.merchantId(), List.of(id))
                                .isEmpty()
                        && Subscriptions.existsAnywhere(transaction, id));
        if (foreign) {
            throw new ApiException(
                    io.grpc.Status.Code.PERMISSION_DENIED,
                    "insufficient_permissions",
                    "This subscription belongs to another merchant.");
        }
    }

    private Optional<Instant> lastPaidAt(Caller caller, UUID id) {
        return database.autoCommit(transaction -> InvoiceQueries.lastPaidAt(transaction, caller.merchantId(), id));
    }

    /** The later of what was stored and what the command itself has collected. */
    private static Optional<Timestamp> lastPaidAt(SubscriptionBooks books, Optional<Instant> stored) {
        Stream<Instant> collected = books.invoices().stream()
                .flatMap(invoice -> invoice.payments().stream())
                .filter(payment -> payment.paid(Payment.Kind.CHARGE))
                .map(Payment::attemptedAt);
        return Stream.concat(stored.stream(), collected)
                .max(Comparator.naturalOrder())
                .map(Replies::time);
    }
}
