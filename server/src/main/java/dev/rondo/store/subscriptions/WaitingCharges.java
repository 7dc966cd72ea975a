package dev.rondo.store.subscriptions;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.isAny;
import static dev.rondo.db.schema.Tables.WAITING_CHARGE;

import com.google.protobuf.Message;
import dev.rondo.billing.subscriptions.WaitingCharge;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.WaitingChargeRecord;
import dev.rondo.store.Listing;
import dev.rondo.store.forms.DocumentForms;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import org.jooq.Condition;
import org.jooq.impl.DSL;

/** Reads the lines that wait for subscriptions' next invoices. */
public final class WaitingCharges {
    private static final Prepared OF_SUBSCRIPTIONS = Prepared.of(SQL.selectFrom(WAITING_CHARGE)
            .where(is(WAITING_CHARGE.MERCHANT_ID), isAny(WAITING_CHARGE.SUBSCRIPTION_ID))
            .orderBy(WAITING_CHARGE.SUBSCRIPTION_ID, WAITING_CHARGE.ID));
    private static final Listing<WaitingChargeRecord> LISTING =
            new Listing<>(WAITING_CHARGE, WAITING_CHARGE.ID, WAITING_CHARGE.CREATED_AT);

    private WaitingCharges() {}

    /** Queues the read, and returns what gives one subscription's, oldest first. */
    public static Function<UUID, List<WaitingCharge>> queue(
            Transaction transaction, UUID merchantId, Collection<UUID> subscriptionIds) {
        Transaction.Rows<WaitingChargeRecord> rows =
                transaction.queue(OF_SUBSCRIPTIONS, WAITING_CHARGE, merchantId, subscriptionIds);
        return id -> rows.get().stream()
                .filter(row -> row.getSubscriptionId().equals(id))
                .map(WaitingCharges::read)
                .toList();
    }

    /** The ids of those that the merchant added. */
    public static Listing.Page<UUID> listOneOffs(
            Transaction transaction, UUID merchantId, UUID subscriptionId, Message request) {
        Condition owned =
                WAITING_CHARGE.MERCHANT_ID.eq(merchantId).and(WAITING_CHARGE.SUBSCRIPTION_ID.eq(subscriptionId));
        return LISTING.fetch(transaction, request, owned, DSL.condition(WAITING_CHARGE.ONE_OFF))
                .as(WaitingChargeRecord::getId);
    }

    private static WaitingCharge read(WaitingChargeRecord row) {
        return new WaitingCharge(row.getId(), DocumentForms.LINE.read(row.getLine()), row.getPlanId());
    }
}
