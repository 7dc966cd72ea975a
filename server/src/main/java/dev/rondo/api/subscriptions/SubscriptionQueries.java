package dev.rondo.api.subscriptions;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.isAny;
import static dev.rondo.db.schema.Tables.INVOICE;
import static dev.rondo.db.schema.Tables.PAYMENT_METHOD;
import static dev.rondo.db.schema.Tables.SUBSCRIPTION;
import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.rondo.accounts.InvoiceView;
import dev.rondo.accounts.SubscriptionView;
import dev.rondo.accounts.Subscriptions;
import dev.rondo.api.catalog.Plans;
import dev.rondo.billing.Card;
import dev.rondo.billing.Invoice;
import dev.rondo.billing.Status;
import dev.rondo.db.Database;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.InvoiceRecord;
import dev.rondo.db.schema.tables.records.SubscriptionRecord;
import dev.rondo.platform.Stored;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.store.Listing;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.customers.Customers;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.v1.Customer;
import dev.rondo.v1.GetSubscriptionRequest;
import dev.rondo.v1.ListSubscriptionsRequest;
import dev.rondo.v1.ListSubscriptionsResponse;
import dev.rondo.v1.OptionsProto;
import dev.rondo.v1.Subscription;
import dev.rondo.wire.ApiException;
import java.time.ZoneId;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.jooq.JSON;
import org.jooq.impl.DSL;

/** Gets and lists subscriptions. Whatever is expanded takes one query for the whole page. */
final class SubscriptionQueries {
    private static final int MAX_CYCLES = 100;
    private static final Map<String, String> EXPANSION_SCOPES =
            Map.of("customer", "customers:read", "plan", "catalog:read", "cycles", "invoices:read");
    private static final Listing<SubscriptionRecord> LISTING =
            new Listing<>(SUBSCRIPTION, SUBSCRIPTION.ID, SUBSCRIPTION.CREATED_AT);
    private static final Prepared CYCLES = Prepared.of(SQL.select(DSL.field("latest.*"))
            .from(SUBSCRIPTION)
            .crossJoin(DSL.lateral(DSL.selectFrom(INVOICE)
                    .where(
                            INVOICE.MERCHANT_ID.eq(SUBSCRIPTION.MERCHANT_ID),
                            INVOICE.SUBSCRIPTION_ID.eq(SUBSCRIPTION.ID),
                            INVOICE.CYCLE.isNotNull())
                    .orderBy(INVOICE.CYCLE.desc())
                    .limit(DSL.inline(MAX_CYCLES))
                    .asTable("latest")))
            .where(is(SUBSCRIPTION.MERCHANT_ID), isAny(SUBSCRIPTION.ID)));

    private static final Prepared WITH_CARD =
            Prepared.of(SQL.select(SUBSCRIPTION.STATE, PAYMENT_METHOD.BRAND, PAYMENT_METHOD.LAST_FOUR)
                    .from(SUBSCRIPTION)
                    .leftJoin(PAYMENT_METHOD)
                    .on(
                            PAYMENT_METHOD.MERCHANT_ID.eq(SUBSCRIPTION.MERCHANT_ID),
                            PAYMENT_METHOD.ID.eq(SUBSCRIPTION.PAYMENT_METHOD_ID))
                    .where(is(SUBSCRIPTION.MERCHANT_ID), is(SUBSCRIPTION.ID)));

    private final Database database;
    private final Merchants merchants;

    SubscriptionQueries(Database database, Merchants merchants) {
        this.database = database;
        this.merchants = merchants;
    }

    Subscription get(Caller caller, GetSubscriptionRequest request) {
        authorize(caller, request.getExpandList());
        UnaryOperator<Subscription> trim = keeping(request.getFieldsList());
        UUID id = Subscriptions.id(request.getId());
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

    /** The commonest read of all. Empty in dunning, where the card's declines show too. */
    private Optional<Subscription> inOneQuery(Transaction transaction, UUID merchantId, UUID id) {
        ZoneId zone = merchants.zone(transaction, merchantId);
        Transaction.RowReader<Optional<Subscription>> reader = row -> {
            var subscription = Stored.read(JSON.json(row.getString(1)), dev.rondo.billing.Subscription.class);
            UUID cardId = subscription.details().cardId();
            Card card = cardId == null ? null : new Card(cardId, row.getString(2), row.getString(3), false, List.of());
            return subscription.dunning() == null
                    ? Optional.of(SubscriptionView.of(subscription, card, zone))
                    : Optional.empty();
        };
        return transaction.fetch(WITH_CARD, reader, merchantId, id).stream()
                .flatMap(Optional::stream)
                .findFirst();
    }

    ListSubscriptionsResponse list(Caller caller, ListSubscriptionsRequest request) {
        authorize(caller, request.getExpandList());
        UnaryOperator<Subscription> trim = keeping(request.getFieldsList());
        List<Condition> filters = filters(request);
        return database.autoCommit(transaction -> {
            var page = LISTING.fetch(transaction, request, SUBSCRIPTION.MERCHANT_ID.eq(caller.merchantId()), filters);
            return ListSubscriptionsResponse.newBuilder()
                    .addAllData(views(transaction, caller, page.rows(), request.getExpandList()).stream()
                            .map(trim)
                            .toList())
                    .setHasMore(page.hasMore())
                    .setCursors(page.cursors())
                    .build();
        });
    }

    /** The indexes by status and by plan are in order within one status, so each status is a filter of its own. */
    private static List<Condition> filters(ListSubscriptionsRequest request) {
        Optional<Condition> customer =
                Inputs.filterId(request.getCustomerId(), "customer_id").map(SUBSCRIPTION.CUSTOMER_ID::eq);
        Optional<Condition> plan =
                Inputs.filterId(request.getPlanId(), "plan_id").map(SUBSCRIPTION.PLAN_ID::eq);
        Condition owner = customer.orElse(DSL.noCondition()).and(plan.orElse(DSL.noCondition()));
        if (request.getStatusCount() == 0 && (plan.isEmpty() || customer.isPresent())) {
            return List.of(owner);
        }
        Stream<Status> statuses = request.getStatusCount() == 0
                ? Stream.of(Status.values())
                : request.getStatusList().stream().distinct().map(SubscriptionView.STATUSES::read);
        return statuses.map(status -> owner.and(SUBSCRIPTION.STATUS.eq(DSL.inline(Stored.word(status)))))
                .toList();
    }

    private List<Subscription> views(
            Transaction transaction, Caller caller, List<SubscriptionRecord> rows, List<String> expand) {
        UUID merchantId = caller.merchantId();
        ZoneId zone = merchants.zone(transaction, merchantId);
        Map<UUID, Cards.OnFile> cards =
                Cards.find(transaction, merchantId, column(rows, SubscriptionRecord::getPaymentMethodId));
        Map<String, Customer> customers = expand.contains("customer")
                ? Customers.viewsById(transaction, merchantId, column(rows, SubscriptionRecord::getCustomerId))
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
        return transaction.fetch(CYCLES, INVOICE, merchantId, column(rows, SubscriptionRecord::getId)).stream()
                .sorted(Comparator.comparing(InvoiceRecord::getCycle))
                .collect(Collectors.groupingBy(
                        InvoiceRecord::getSubscriptionId,
                        Collectors.mapping(SubscriptionQueries::cycle, Collectors.toList())));
    }

    private static dev.rondo.v1.Cycle cycle(InvoiceRecord invoice) {
        return dev.rondo.v1.Cycle.newBuilder()
                .setCycleNumber(invoice.getCycle())
                .setStatus(InvoiceView.STATUSES.write(Stored.constant(invoice.getStatus(), Invoice.State.class)))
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
