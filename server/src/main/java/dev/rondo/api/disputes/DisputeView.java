package dev.rondo.api.disputes;

import dev.rondo.billing.receivables.Dispute;
import dev.rondo.db.schema.tables.records.DisputeRecord;
import dev.rondo.platform.rpc.EnumBridge;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.store.receivables.DisputeRows;
import java.util.UUID;

/** Disputes on the wire. */
public final class DisputeView {
    static final EnumBridge<Dispute.State, dev.rondo.v1.Dispute.Status> STATUSES =
            new EnumBridge<>(Dispute.State.class, dev.rondo.v1.Dispute.Status.class);

    private DisputeView() {}

    public static dev.rondo.v1.Dispute of(Dispute dispute, UUID customerId, String currency) {
        var view = dev.rondo.v1.Dispute.newBuilder()
                .setId(dispute.id().toString())
                .setStatus(STATUSES.write(dispute.state()))
                .setInvoiceId(dispute.invoiceId().toString())
                .setPaymentId(dispute.paymentId().toString())
                .setCustomerId(customerId.toString())
                .setAmount(dispute.amount())
                .setCurrency(currency)
                .setReason(dispute.reason())
                .setGatewayReference(dispute.reference())
                .setCreatedAt(Replies.time(dispute.openedAt()));
        Replies.setTime(view::setRespondBy, dispute.respondBy());
        Replies.setTime(view::setClosedAt, dispute.closedAt());
        return view.build();
    }

    static dev.rondo.v1.Dispute of(DisputeRecord row) {
        return of(DisputeRows.read(row), row.getCustomerId(), row.getCurrency());
    }
}
