package dev.rondo.api.audit;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.AttemptRecord;
import dev.rondo.db.schema.tables.records.DueWorkRecord;
import dev.rondo.gateways.Gateways;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.platform.rpc.Writes;
import dev.rondo.store.audit.Auditor;
import dev.rondo.store.due.Agenda;
import dev.rondo.store.forms.Vocabularies;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.receivables.Attempts;
import dev.rondo.store.receivables.Invoices;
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

/** Serves the audit, and the lists of what needs the operator. */
public final class AuditService implements Service {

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
            var page = Attempts.listUnknown(transaction, merchantId, request);
            Map<UUID, Invoice> invoices =
                    Invoices.documents(transaction, merchantId, page.map(AttemptRecord::getInvoiceId));
            return ListUnsettledPaymentsResponse.newBuilder()
                    .addAllData(page.map(row -> view(row, requireNonNull(invoices.get(row.getInvoiceId())))))
                    .setHasMore(page.hasMore())
                    .setCursors(page.cursors())
                    .build();
        });
    }

    private ListSetAsideSubscriptionsResponse setAside(ListSetAsideSubscriptionsRequest request) {
        var page = database.autoCommit(transaction -> Agenda.listSetAside(
                transaction, merchant(transaction, request.getMerchantId()).id(), request));
        return ListSetAsideSubscriptionsResponse.newBuilder()
                .addAllData(page.map(AuditService::view))
                .setHasMore(page.hasMore())
                .setCursors(page.cursors())
                .build();
    }

    private Merchant merchant(Transaction transaction, String id) {
        return merchants.get(transaction, Inputs.id(id, "merchant", "merchant_id"));
    }

    private static UnsettledPayment view(AttemptRecord row, Invoice invoice) {
        var payment = UnsettledPayment.newBuilder()
                .setId(row.getId().toString())
                .setInvoiceId(row.getInvoiceId().toString())
                .setRefund(Vocabularies.PAYMENT_KINDS.read(row.getKind()) == Payment.Kind.REFUND)
                .setAmount(row.getAmount())
                .setCurrency(invoice.currency())
                .setCheckCount(row.getStatusChecks())
                .setStartedAt(Replies.time(NewIds.madeAt(row.getId())));
        Replies.set(payment::setGatewayReference, row.getGatewayReference());
        Replies.setId(payment::setSubscriptionId, invoice.subscriptionId());
        Replies.set(payment::setReason, row.getCode());
        Replies.setTime(payment::setNextCheckAt, row.getLeaseUntil());
        return payment.build();
    }

    private static SetAsideSubscription view(DueWorkRecord row) {
        var subscription = SetAsideSubscription.newBuilder()
                .setId(row.getSubjectId().toString())
                .setFailureCount(row.getFailures());
        Replies.set(subscription::setLastError, row.getFailure());
        Replies.setTime(subscription::setNextAttemptAt, row.getRetryAt());
        return subscription.build();
    }
}
