package dev.rondo.api.attention;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.api.invoices.InvoiceView;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.gateways.Gateway;
import dev.rondo.gateways.Gateways;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.EnumBridge;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.platform.rpc.Writes;
import dev.rondo.store.Listing;
import dev.rondo.store.attention.Attention;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.receivables.Invoices;
import dev.rondo.v1.AttentionItem;
import dev.rondo.v1.AttentionServiceGrpc;
import dev.rondo.v1.Cursors;
import dev.rondo.v1.DismissFailedRefundRequest;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.ListAttentionItemsRequest;
import dev.rondo.v1.ListAttentionItemsResponse;
import dev.rondo.wire.ApiException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** Lists what needs a person. */
public final class AttentionService implements Service {
    private static final EnumBridge<Attention.Kind, AttentionItem.Kind> KINDS =
            new EnumBridge<>(Attention.Kind.class, AttentionItem.Kind.class);

    private final Database database;
    private final Writes writes;
    private final Merchants merchants;
    private final Gateways gateways;

    public AttentionService(Database database, Writes writes, Merchants merchants, Gateways gateways) {
        this.database = database;
        this.writes = writes;
        this.merchants = merchants;
        this.gateways = gateways;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return AttentionServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(
                AttentionServiceGrpc.getListAttentionItemsMethod(),
                (caller, request) ->
                        database.autoCommit(transaction -> list(transaction, caller.merchantId(), request)));
        routes.add(AttentionServiceGrpc.getDismissFailedRefundMethod(), this::dismiss);
    }

    /** Items come and go by themselves, so a cursor is a place in the order of ids, and need not be in the list. */
    private ListAttentionItemsResponse list(
            Transaction transaction, UUID merchantId, ListAttentionItemsRequest request) {
        Optional<UUID> after = Inputs.filterId(request.getStartingAfter(), "starting_after");
        Optional<UUID> before = Inputs.filterId(request.getEndingBefore(), "ending_before");
        if (after.isPresent() && before.isPresent()) {
            throw ApiException.invalid("ending_before", "can't be given together with starting_after");
        }
        int limit = Listing.limit(request);
        List<Attention.Item> found = before.isPresent()
                ? Attention.newerThan(transaction, merchantId, before.get(), limit + 1)
                : Attention.olderThan(transaction, merchantId, after.orElse(null), limit + 1);
        boolean hasMore = found.size() > limit;
        List<Attention.Item> items = new ArrayList<>(found.subList(0, Math.min(limit, found.size())));
        if (before.isPresent()) {
            Collections.reverse(items);
        }
        var cursors = Cursors.newBuilder();
        if (!items.isEmpty() && (before.isPresent() ? hasMore : after.isPresent())) {
            cursors.setPrevious(items.get(0).id().toString());
        }
        if (!items.isEmpty() && (before.isPresent() || hasMore)) {
            cursors.setNext(items.get(items.size() - 1).id().toString());
        }
        Gateway gateway = gateways.of(merchants.get(transaction, merchantId));
        return ListAttentionItemsResponse.newBuilder()
                .addAllData(items.stream().map(item -> view(item, gateway)).toList())
                .setHasMore(hasMore)
                .setCursors(cursors)
                .build();
    }

    private Invoice dismiss(Caller caller, DismissFailedRefundRequest request) {
        UUID id = Inputs.id(request.getId(), "invoice", "id");
        return writes.commit(caller, transaction -> {
            Invoice invoice = Invoices.find(transaction, caller.merchantId(), List.of(id)).stream()
                    .findFirst()
                    .map(InvoiceView::of)
                    .orElseThrow(() -> ApiException.notFound("invoice", "id"));
            Attention.dismissFailedRefunds(transaction, caller.merchantId(), id);
            return invoice;
        });
    }

    private static AttentionItem view(Attention.Item item, Gateway gateway) {
        var view = AttentionItem.newBuilder()
                .setId(item.id().toString())
                .setKind(KINDS.write(item.kind()))
                .setAdvice(advice(item, gateway))
                .setOccurredAt(Replies.time(item.at()));
        Replies.setId(view::setCustomerId, item.customerId());
        Replies.setId(view::setSubscriptionId, item.subscriptionId());
        Replies.setId(view::setInvoiceId, item.invoiceId());
        Replies.set(view::setReason, item.code());
        Replies.setTime(view::setNextAttemptAt, item.nextAt());
        if (item.invoiceId() != null) {
            view.setInvoiceNumber(item.invoiceNumber());
        }
        if (item.kind() != Attention.Kind.SET_ASIDE && item.kind() != Attention.Kind.CANCELLATION_REQUEST) {
            Replies.set(view.setAmount(item.amount())::setCurrency, item.currency());
        }
        return view.build();
    }

    private static String advice(Attention.Item item, Gateway gateway) {
        Optional<String> known = gateway.advice(requireNonNullElse(item.code(), ""));
        return switch (item.kind()) {
            case CHARGE_FAILED ->
                known.orElse("The gateway did not make this charge. Look the reason up in its logs.")
                        + " Rondo tries again by itself; to do so now, collect the invoice.";
            case OUTCOME_UNKNOWN ->
                known.orElse("The gateway has not said whether this money moved.")
                        + " Rondo keeps asking. If that doesn't settle it, look for payment " + item.id()
                        + " at the gateway, and have the operator record what you find. Don't move the money again meanwhile.";
            case REFUND_FAILED ->
                known.orElse("The customer did not get this refund, and Rondo does not try again.")
                        + " Refund the invoice again, or settle it another way and dismiss this.";
            case DISPUTE ->
                "The customer has disputed this charge with their bank. Answer or accept the dispute at the gateway, or it is lost.";
            case CANCELLATION_REQUEST ->
                "Somebody has cancelled or withdrawn through your form, and Rondo could not do all of it. Read the request, act on it, and mark it resolved.";
            case SET_ASIDE ->
                "Billing stopped here on an error, and Rondo keeps trying. If this stays, ask the operator, who can see the error.";
        };
    }
}
