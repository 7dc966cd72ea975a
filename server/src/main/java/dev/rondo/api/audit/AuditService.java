package dev.rondo.api.audit;

import static dev.rondo.db.schema.Tables.PAYMENT;
import static dev.rondo.db.schema.Tables.SUBSCRIPTION;
import static java.util.Objects.requireNonNull;

import dev.rondo.accounts.Invoices;
import dev.rondo.billing.Invoice;
import dev.rondo.billing.Payment;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.PaymentRecord;
import dev.rondo.db.schema.tables.records.SubscriptionRecord;
import dev.rondo.gateways.Gateways;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.Stored;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.platform.rpc.Writes;
import dev.rondo.store.Listing;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.v1.Audit;
import dev.rondo.v1.AuditMerchantRequest;
import dev.rondo.v1.AuditServiceGrpc;
import dev.rondo.v1.ListSetAsideSubscriptionsRequest;
import dev.rondo.v1.ListSetAsideSubscriptionsResponse;
import dev.rondo.v1.ListUnsettledPaymentsRequest;
import dev.rondo.v1.ListUnsettledPaymentsResponse;
import dev.rondo.v1.SetAsideSubscription;
import dev.rondo.v1.SettlePaymentRequest;
import dev.rondo.v1.UnsettledPayment;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jooq.Condition;

/** Serves the audit, and the lists of what needs the operator. */
public final class AuditService implements Service {
    static final Condition UNSETTLED = PAYMENT.LEASE_UNTIL.isNotNull().and(PAYMENT.STATUS.eq("unknown"));
    static final Condition SET_ASIDE = SUBSCRIPTION.RETRY_AT.isNotNull();

    private static final Listing<PaymentRecord> PAYMENTS = new Listing<>(PAYMENT, PAYMENT.ID, PAYMENT.ATTEMPTED_AT);
    private static final Listing<SubscriptionRecord> SUBSCRIPTIONS =
            new Listing<>(SUBSCRIPTION, SUBSCRIPTION.ID, SUBSCRIPTION.CREATED_AT);

    private final Database database;
    private final Writes writes;
    private final Merchants merchants;
    private final Gateways gateways;
    private final Settlements settlements;

    public AuditService(
            Database database, Writes writes, Merchants merchants, Gateways gateways, Settlements settlements) {
        this.database = database;
        this.writes = writes;
        this.merchants = merchants;
        this.gateways = gateways;
        this.settlements = settlements;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return AuditServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(AuditServiceGrpc.getAuditMerchantMethod(), (caller, request) -> audit(request));
        routes.add(AuditServiceGrpc.getListUnsettledPaymentsMethod(), (caller, request) -> unsettled(request));
        routes.add(AuditServiceGrpc.getSettlePaymentMethod(), this::settle);
        routes.add(AuditServiceGrpc.getListSetAsideSubscriptionsMethod(), (caller, request) -> setAside(request));
    }

    private Audit audit(AuditMerchantRequest request) {
        Merchant merchant = database.autoCommit(transaction -> merchant(transaction, request.getMerchantId()));
        return Auditor.audit(database.url(), merchant.id(), gateways.of(merchant));
    }

    private dev.rondo.v1.Invoice settle(Caller caller, SettlePaymentRequest request) {
        return writes.commit(
                caller,
                transaction ->
                        settlements.settle(transaction, merchant(transaction, request.getMerchantId()), request));
    }

    private ListUnsettledPaymentsResponse unsettled(ListUnsettledPaymentsRequest request) {
        return database.autoCommit(transaction -> {
            UUID merchantId = merchant(transaction, request.getMerchantId()).id();
            var page = PAYMENTS.fetch(transaction, request, PAYMENT.MERCHANT_ID.eq(merchantId), UNSETTLED);
            Map<UUID, String> currencies =
                    Invoices.find(transaction, merchantId, page.map(PaymentRecord::getInvoiceId)).stream()
                            .collect(Collectors.toMap(Invoice::id, Invoice::currency));
            return ListUnsettledPaymentsResponse.newBuilder()
                    .addAllData(page.map(row -> view(row, requireNonNull(currencies.get(row.getInvoiceId())))))
                    .setHasMore(page.hasMore())
                    .setCursors(page.cursors())
                    .build();
        });
    }

    private ListSetAsideSubscriptionsResponse setAside(ListSetAsideSubscriptionsRequest request) {
        var page = database.autoCommit(transaction -> SUBSCRIPTIONS.fetch(
                transaction,
                request,
                SUBSCRIPTION.MERCHANT_ID.eq(
                        merchant(transaction, request.getMerchantId()).id()),
                SET_ASIDE));
        return ListSetAsideSubscriptionsResponse.newBuilder()
                .addAllData(page.map(AuditService::view))
                .setHasMore(page.hasMore())
                .setCursors(page.cursors())
                .build();
    }

    private Merchant merchant(Transaction transaction, String id) {
        return merchants.get(transaction, Inputs.id(id, "merchant", "merchant_id"));
    }

    private static UnsettledPayment view(PaymentRecord row, String currency) {
        var payment = UnsettledPayment.newBuilder()
                .setId(row.getId().toString())
                .setInvoiceId(row.getInvoiceId().toString())
                .setSubscriptionId(row.getSubscriptionId().toString())
                .setRefund(Stored.constant(row.getKind(), Payment.Kind.class) == Payment.Kind.REFUND)
                .setAmount(row.getAmount())
                .setCurrency(currency)
                .setCheckCount(row.getAsks())
                .setStartedAt(Replies.time(NewIds.madeAt(row.getId())));
        Replies.set(payment::setGatewayReference, row.getGatewayReference());
        Replies.set(payment::setReason, row.getCode());
        Replies.setTime(payment::setNextCheckAt, row.getLeaseUntil());
        return payment.build();
    }

    private static SetAsideSubscription view(SubscriptionRecord row) {
        var subscription =
                SetAsideSubscription.newBuilder().setId(row.getId().toString()).setFailureCount(row.getFailures());
        Replies.set(subscription::setLastError, row.getFailure());
        Replies.setTime(subscription::setNextAttemptAt, row.getRetryAt());
        return subscription.build();
    }
}
