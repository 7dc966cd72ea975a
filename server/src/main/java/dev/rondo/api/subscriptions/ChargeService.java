package dev.rondo.api.subscriptions;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.subscriptions.Charges;
import dev.rondo.billing.subscriptions.SubscriptionBooks;
import dev.rondo.engine.Commands;
import dev.rondo.engine.Target;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.store.subscriptions.WaitingCharges;
import dev.rondo.v1.Charge;
import dev.rondo.v1.ChargeServiceGrpc;
import dev.rondo.v1.CreateChargeRequest;
import dev.rondo.v1.DeleteChargeRequest;
import dev.rondo.v1.GetChargeRequest;
import dev.rondo.v1.ListChargesRequest;
import dev.rondo.v1.ListChargesResponse;
import dev.rondo.wire.ApiException;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;

/** Adds one-off amounts to a subscription's next invoice. */
public final class ChargeService implements Service {
    private static final String SUBSCRIPTION_ID = "subscription_id";

    private final Commands commands;

    public ChargeService(Commands commands) {
        this.commands = commands;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return ChargeServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(ChargeServiceGrpc.getCreateChargeMethod(), this::create);
        routes.add(ChargeServiceGrpc.getListChargesMethod(), this::list);
        routes.add(ChargeServiceGrpc.getGetChargeMethod(), this::get);
        routes.add(ChargeServiceGrpc.getDeleteChargeMethod(), this::delete);
    }

    private Charge create(Caller caller, CreateChargeRequest request) {
        Target target = commands.subscription(caller, request.getSubscriptionId(), SUBSCRIPTION_ID);
        UUID id = NewIds.next();
        return commands.change(
                caller,
                target,
                (books, context) -> books.change(
                        target.subjectId(),
                        it -> Charges.add(it, id, request.getDescription(), request.getAmount(), context.now())),
                books -> view(books.at(target.subjectId()), id));
    }

    private ListChargesResponse list(Caller caller, ListChargesRequest request) {
        Target target = commands.subscription(caller, request.getSubscriptionId(), SUBSCRIPTION_ID);
        return commands.inspect(caller, target, (books, context) -> {
            var page =
                    WaitingCharges.listOneOffs(context.transaction(), caller.merchantId(), target.subjectId(), request);
            return ListChargesResponse.newBuilder()
                    .addAllData(page.map(id -> view(books.at(target.subjectId()), id)))
                    .setHasMore(page.hasMore())
                    .setCursors(page.cursors())
                    .build();
        });
    }

    private Charge get(Caller caller, GetChargeRequest request) {
        Target target = commands.subscription(caller, request.getSubscriptionId(), SUBSCRIPTION_ID);
        UUID id = Inputs.id(request.getId(), "charge", "id");
        return commands.inspect(caller, target, (books, context) -> view(books.at(target.subjectId()), id));
    }

    private Charge delete(Caller caller, DeleteChargeRequest request) {
        Target target = commands.subscription(caller, request.getSubscriptionId(), SUBSCRIPTION_ID);
        UUID id = Inputs.id(request.getId(), "charge", "id");
        var removed = new AtomicReference<Charge>();
        return commands.change(
                caller,
                target,
                (books, context) -> books.change(target.subjectId(), it -> {
                    removed.set(view(it, id));
                    return Charges.remove(it, id);
                }),
                books -> requireNonNull(removed.get()));
    }

    private static Charge view(SubscriptionBooks books, UUID id) {
        Line line = books.waiting().stream()
                .filter(charge -> charge.oneOff() && charge.id().equals(id))
                .findFirst()
                .orElseThrow(() -> ApiException.notFound("charge that still waits for an invoice", "id"))
                .line();
        return Charge.newBuilder()
                .setId(id.toString())
                .setSubscriptionId(books.subscription().id().toString())
                .setDescription(line.description())
                .setAmount(line.amount())
                .setCurrency(books.subscription().currency())
                .setCreatedAt(Replies.time(line.period().start()))
                .build();
    }
}
