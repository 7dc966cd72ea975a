package dev.rondo.api.subscriptions;

import static dev.rondo.db.schema.Tables.INVOICE;
import static dev.rondo.db.schema.Tables.MERCHANT;
import static dev.rondo.db.schema.Tables.PAYMENT;
import static dev.rondo.db.schema.Tables.SUBSCRIPTION;

import com.google.protobuf.Timestamp;
import dev.rondo.accounts.SubscriptionView;
import dev.rondo.accounts.Subscriptions;
import dev.rondo.billing.Account;
import dev.rondo.billing.Corrections;
import dev.rondo.billing.Ending;
import dev.rondo.billing.Gift;
import dev.rondo.billing.Lifecycle;
import dev.rondo.billing.Payment;
import dev.rondo.db.Database;
import dev.rondo.engine.Commands;
import dev.rondo.platform.Stored;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.v1.ManageSubscriptionRequest;
import dev.rondo.v1.ManageSubscriptionRequest.Action;
import dev.rondo.v1.ManageSubscriptionResponse;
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
import org.jooq.impl.DSL;

/** The two RPCs that say in a word or two what the subscription should be: manage, and the recurring gift. */
final class ManageRpc {
    private final Database database;
    private final Commands commands;

    ManageRpc(Database database, Commands commands) {
        this.database = database;
        this.commands = commands;
    }

    ManageSubscriptionResponse manage(Caller caller, ManageSubscriptionRequest request) {
        var target = Commands.Target.subscription(request.getId());
        Optional<Instant> paidBefore = lastPaidAt(caller, target);
        return commands.change(
                caller, target, (account, scene) -> manage(account, request.getAction(), scene.now()), account -> {
                    var reply = ManageSubscriptionResponse.newBuilder().setSubscription(SubscriptionView.of(account));
                    lastPaidAt(account, paidBefore).ifPresent(reply::setLastPaidAt);
                    return reply.build();
                });
    }

    UpdateRecurringGiftResponse updateGift(Caller caller, UpdateRecurringGiftRequest request) {
        if (request.getStatus() == Status.STATUS_UNSPECIFIED && !request.hasAmount()) {
            throw ApiException.invalid(List.of(new FieldError("status", "required", "or amount is required")));
        }
        var target = Commands.Target.subscription(request.getId());
        refuseAnotherMerchants(caller, target.subscriptionId());
        Optional<Instant> paidBefore = lastPaidAt(caller, target);
        return commands.change(
                caller, target, (account, scene) -> updateGift(account, request, scene.now()), account -> {
                    var reply = UpdateRecurringGiftResponse.newBuilder().setSubscription(SubscriptionView.of(account));
                    lastPaidAt(account, paidBefore).ifPresent(reply::setLastPaidAt);
                    return reply.build();
                });
    }

    private static Account manage(Account account, Action action, Instant now) {
        return switch (action) {
            case ACTION_ACTIVATE -> Lifecycle.activate(account, now);
            case ACTION_CANCEL -> Ending.cancelRevivably(account, "cancel", now);
            case ACTION_CANCEL_AT_PERIOD_END -> Ending.cancelAtPeriodEnd(account, "cancel_at_period_end", false, now);
            case ACTION_UNSPECIFIED, UNRECOGNIZED -> throw ApiException.invalid("action", "is not an action");
        };
    }

    private static Account updateGift(Account before, UpdateRecurringGiftRequest request, Instant now) {
        Account account = request.hasAmount()
                ? Gift.changeAmount(
                        before,
                        minorUnits(request.getAmount(), before.subscription().currency()),
                        now)
                : before;
        return switch (request.getStatus()) {
            case STATUS_ACTIVE -> Gift.keepActive(account, now);
            case STATUS_CANCELLED -> Gift.cancel(account, now);
            case STATUS_UNSPECIFIED, UNRECOGNIZED -> account;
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
                        && transaction
                                .sql()
                                .fetchExists(DSL.selectOne()
                                        .from(MERCHANT)
                                        .whereExists(DSL.selectOne()
                                                .from(SUBSCRIPTION)
                                                .where(SUBSCRIPTION.MERCHANT_ID.eq(MERCHANT.ID), SUBSCRIPTION.ID.eq(id))
                                                .offset(DSL.inline(0)))));
        if (foreign) {
            throw new ApiException(
                    io.grpc.Status.Code.PERMISSION_DENIED,
                    "insufficient_permissions",
                    "This subscription belongs to another merchant.");
        }
    }

    private Optional<Instant> lastPaidAt(Caller caller, Commands.Target target) {
        return database.autoCommit(transaction -> transaction
                .sql()
                .select(DSL.max(PAYMENT.ATTEMPTED_AT))
                .from(INVOICE)
                .join(PAYMENT)
                .on(PAYMENT.INVOICE_ID.eq(INVOICE.ID))
                .where(INVOICE.MERCHANT_ID.eq(caller.merchantId()), INVOICE.SUBSCRIPTION_ID.eq(target.subscriptionId()))
                .and(PAYMENT.KIND
                        .eq(Stored.word(Payment.Kind.CHARGE))
                        .and(PAYMENT.STATUS.eq(Stored.word(Payment.State.PAID))))
                .fetchOptional(0, Instant.class));
    }

    /** The later of what was stored and what the command itself has collected. */
    private static Optional<Timestamp> lastPaidAt(Account account, Optional<Instant> stored) {
        Stream<Instant> collected = account.invoices().stream()
                .filter(invoice -> invoice.amountPaid() > 0)
                .map(invoice -> Corrections.paidCharge(invoice).attemptedAt());
        return Stream.concat(stored.stream(), collected)
                .max(Comparator.naturalOrder())
                .map(Replies::time);
    }
}
