package dev.rondo.api.subscriptions;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.rondo.api.Spans;
import dev.rondo.api.catalog.Plans;
import dev.rondo.api.customers.CustomerViews;
import dev.rondo.api.invoices.InvoiceView;
import dev.rondo.billing.receivables.Card;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.InvoiceRecord;
import dev.rondo.db.schema.tables.records.SubscriptionRecord;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.customers.Customers;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.receivables.InvoiceQueries;
import dev.rondo.store.subscriptions.Subscriptions;
import dev.rondo.v1.Customer;
import dev.rondo.v1.GetSubscriptionRequest;
import dev.rondo.v1.ListSubscriptionsRequest;
import dev.rondo.v1.ListSubscriptionsResponse;
import dev.rondo.v1.OptionsProto;
import dev.rondo.v1.Subscription;
import dev.rondo.wire.ApiException;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** Gets and lists subscriptions. Whatever is expanded takes one query for the whole page. */
final class SubscriptionQueries {

    private static final Map<String, String> EXPANSION_SCOPES =
            Map.of("customer", "customers:read", "plan", "catalog:read", "cycles", "invoices:read");

    private final Database database;
    private final Merchants merchants;

    SubscriptionQueries(Database database, Merchants merchants) {
        this.database = database;
        this.merchants = merchants;
    }

    Subscription get(Caller caller, GetSubscriptionRequest request) {
        authorize(caller, request.getExpandList());
        UnaryOperator<Subscription> trim = keeping(request.getFieldsList());
        UUID id = Inputs.id(request.getId(), "subscription", "id");
        return database.autoCommit(transaction -> {
                    Optional<Subscription> plain = request.getExpandCount() == 0
                            ? inOneQuery(transaction, caller.merchantId(), id)
                            : Optional.empty();
                    return plain.or(() -> views(
                                    transaction,
                                    caller,
                                    Subscriptions.find(transaction, caller.merchantId(), List.of(id)),
                                    request.getExpandList())
                            .stream()
                            .findFirst());
                })
                .map(trim)
                .orElseThrow(() -> ApiException.notFound("subscription", "id"));
    }

    /** Empty for a subscription in dunning, whose next attempt depends on the card's declines, which this doesn't load. */
    private Optional<Subscription> inOneQuery(Transaction transaction, UUID merchantId, UUID id) {
        ZoneId zone = merchants.zone(transaction, merchantId);
        return Subscriptions.withCard(transaction, merchantId, id)
                .filter(found -> found.subscription().dunning() == null)
                .map(found -> SubscriptionView.of(found.subscription(), found.card(), zone));
    }

    ListSubscriptionsResponse list(Caller caller, ListSubscriptionsRequest request) {
        authorize(caller, request.getExpandList());
        UnaryOperator<Subscription> trim = keeping(request.getFieldsList());

        return database.autoCommit(transaction -> {
            var filter = new Subscriptions.Filter(
                    Inputs.filterId(request.getCustomerId(), "customer_id").orElse(null),
                    Inputs.filterId(request.getPlanId(), "plan_id").orElse(null),
                    request.getStatusList().stream()
                            .map(SubscriptionView.STATUSES::read)
                            .collect(Collectors.toSet()),
                    Spans.read(request, "created_", merchants.zone(transaction, caller.merchantId())));
            var page = Subscriptions.list(transaction, caller.merchantId(), request, filter);
            return ListSubscriptionsResponse.newBuilder()
                    .addAllData(views(transaction, caller, page.rows(), request.getExpandList()).stream()
                            .map(trim)
                            .toList())
                    .setHasMore(page.hasMore())
                    .setCursors(page.cursors())
                    .build();
        });
    }

    private List<Subscription> views(
            Transaction transaction, Caller caller, List<SubscriptionRecord> rows, List<String> expand) {
        UUID merchantId = caller.merchantId();
        ZoneId zone = merchants.zone(transaction, merchantId);
        Map<UUID, Cards.OnFile> cards =
                Cards.find(transaction, merchantId, column(rows, SubscriptionRecord::getPaymentMethodId));
        Map<String, Customer> customers = expand.contains("customer")
                ? CustomerViews.of(
                                transaction,
                                merchantId,
                                Customers.find(
                                        transaction, merchantId, column(rows, SubscriptionRecord::getCustomerId)))
                        .stream()
                        .collect(Collectors.toMap(Customer::getId, Function.identity()))
                : Map.of();
        var plans = expand.contains("plan")
                ? Plans.views(transaction, merchantId, column(rows, SubscriptionRecord::getPlanId))
                : null;
        Map<UUID, List<dev.rondo.v1.Cycle>> cycles =
                expand.contains("cycles") ? cycles(transaction, merchantId, rows) : Map.of();
        return rows.stream()
                .map(row -> {
                    Card card = row.getPaymentMethodId() == null
                            ? null
                            : requireNonNull(cards.get(row.getPaymentMethodId()))
                                    .card();
                    Subscription plain = SubscriptionView.of(Subscriptions.read(row), card, zone);
                    if (expand.isEmpty()) {
                        return plain;
                    }
                    var view = plain.toBuilder().addAllCycles(cycles.getOrDefault(row.getId(), List.of()));
                    Replies.set(view::setCustomer, customers.get(plain.getCustomerId()));
                    Replies.set(view::setExpandedPlan, plans == null ? null : plans.get(row.getPlanId()));
                    return view.build();
                })
                .toList();
    }

    private static Map<UUID, List<dev.rondo.v1.Cycle>> cycles(
            Transaction transaction, UUID merchantId, List<SubscriptionRecord> rows) {
        return InvoiceQueries.cycles(transaction, merchantId, column(rows, SubscriptionRecord::getId)).stream()
                .collect(Collectors.groupingBy(
                        billed -> billed.invoice().getSubscriptionId(),
                        Collectors.mapping(SubscriptionQueries::cycle, Collectors.toList())));
    }

    private static dev.rondo.v1.Cycle cycle(InvoiceQueries.Billed billed) {
        InvoiceRecord invoice = billed.invoice();
        return dev.rondo.v1.Cycle.newBuilder()
                .setCycleNumber(invoice.getCycle())
                .setStatus(InvoiceView.STATUSES.write(billed.state()))
                .setAmount(invoice.getTotal())
                .setPeriodStart(Replies.time(invoice.getPeriodStart()))
                .setPeriodEnd(Replies.time(invoice.getPeriodEnd()))
                .setInvoiceId(invoice.getId().toString())
                .build();
    }

    private static void authorize(Caller caller, List<String> expand) {
        for (String name : expand) {
            String scope = EXPANSION_SCOPES.get(name);
            if (scope == null) {
                throw ApiException.invalid(
                        "expand", "has " + Inputs.clipped(name) + ", which is not customer, plan or cycles");
            }
            caller.require(scope);
        }
    }

    private static UnaryOperator<Subscription> keeping(List<String> fields) {
        if (fields.isEmpty()) {
            return UnaryOperator.identity();
        }
        Set<String> kept = fields.stream()
                .map(name -> name.equals("created") ? "created_at" : name)
                .collect(Collectors.toSet());
        for (String name : kept) {
            if (!name.equals("object") && Subscription.getDescriptor().findFieldByName(name) == null) {
                throw ApiException.invalid(
                        "fields[subscriptions]",
                        "has " + Inputs.clipped(name) + ", which is not a field of a subscription");
            }
        }
        List<FieldDescriptor> dropped = Subscription.getDescriptor().getFields().stream()
                .filter(field -> !field.getName().equals("id") && !kept.contains(field.getName()))
                .filter(field -> !field.getOptions().getExtension(OptionsProto.expansion))
                .toList();
        return subscription -> {
            var trimmed = subscription.toBuilder();
            dropped.forEach(trimmed::clearField);
            return trimmed.build();
        };
    }

    private static List<UUID> column(List<SubscriptionRecord> rows, Function<SubscriptionRecord, UUID> column) {
        return rows.stream().map(column).filter(Objects::nonNull).distinct().toList();
    }
}
