package dev.rondo.api.customers;

import static dev.rondo.db.schema.Tables.CUSTOMER;
import static dev.rondo.db.schema.Tables.PAYMENT_METHOD;

import dev.rondo.billing.Card;
import dev.rondo.db.Bulk;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.db.schema.tables.records.PaymentMethodRecord;
import dev.rondo.gateways.Gateway;
import dev.rondo.gateways.Gateways;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.Stored;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Changes;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.platform.rpc.Writes;
import dev.rondo.store.Listing;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.customers.Customers;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.v1.CreateCustomerRequest;
import dev.rondo.v1.CreatePaymentMethodRequest;
import dev.rondo.v1.Customer;
import dev.rondo.v1.CustomerServiceGrpc;
import dev.rondo.v1.GetCustomerRequest;
import dev.rondo.v1.ListCustomersRequest;
import dev.rondo.v1.ListCustomersResponse;
import dev.rondo.v1.ListPaymentMethodsRequest;
import dev.rondo.v1.ListPaymentMethodsResponse;
import dev.rondo.v1.PaymentMethod;
import dev.rondo.v1.UpdateCustomerRequest;
import dev.rondo.wire.ApiException;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.jooq.impl.DSL;

/** Keeps customers and their payment methods. */
public final class CustomerService implements Service {
    private static final Bulk<CustomerRecord> INSERT = Bulk.insertInto(CUSTOMER);
    private static final Listing<CustomerRecord> CUSTOMERS = new Listing<>(CUSTOMER, CUSTOMER.ID, CUSTOMER.CREATED_AT);
    private static final Listing<PaymentMethodRecord> PAYMENT_METHODS =
            new Listing<>(PAYMENT_METHOD, PAYMENT_METHOD.ID, PAYMENT_METHOD.CREATED_AT);

    /** Moves a customer's subscriptions to a new card: {@code all} of them, or those that have none. */
    @FunctionalInterface
    public interface CardSwitch {
        void apply(Transaction transaction, Merchant merchant, UUID customerId, Card card, boolean all);
    }

    private final Database database;
    private final Writes writes;
    private final Merchants merchants;
    private final Gateways gateways;
    private final CardSwitch cardSwitch;

    public CustomerService(
            Database database, Writes writes, Merchants merchants, Gateways gateways, CardSwitch cardSwitch) {
        this.database = database;
        this.writes = writes;
        this.merchants = merchants;
        this.gateways = gateways;
        this.cardSwitch = cardSwitch;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return CustomerServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(CustomerServiceGrpc.getCreateCustomerMethod(), this::create);
        routes.add(CustomerServiceGrpc.getGetCustomerMethod(), this::get);
        routes.add(CustomerServiceGrpc.getUpdateCustomerMethod(), this::update);
        routes.add(CustomerServiceGrpc.getListCustomersMethod(), this::list);
        routes.add(CustomerServiceGrpc.getCreatePaymentMethodMethod(), this::createPaymentMethod);
        routes.add(CustomerServiceGrpc.getListPaymentMethodsMethod(), this::listPaymentMethods);
    }

    private Customer create(Caller caller, CreateCustomerRequest request) {
        return writes.commit(caller, transaction -> {
            Instant now = merchants.get(transaction, caller.merchantId()).now();
            var row = new CustomerRecord(
                    caller.merchantId(),
                    NewIds.next(),
                    request.getEmail(),
                    Inputs.ifSet(request.hasFirstName(), request.getFirstName()),
                    Inputs.ifSet(request.hasLastName(), request.getLastName()),
                    Inputs.ifSet(request.hasPhone(), request.getPhone()),
                    null,
                    Stored.json(request.getMetadataMap()),
                    now,
                    now);
            transaction.writeAll(INSERT, List.of(row));
            return Customers.view(row, List.of());
        });
    }

    private Customer get(Caller caller, GetCustomerRequest request) {
        return database.autoCommit(transaction ->
                view(transaction, Customers.get(transaction, caller.merchantId(), request.getId(), "id")));
    }

    private Customer update(Caller caller, UpdateCustomerRequest request) {
        var changes = new Changes(request, request.getUpdateMask(), "first_name", "last_name", "phone", "metadata");
        return writes.commit(caller, transaction -> {
            CustomerRecord row = lock(transaction, caller, Inputs.id(request.getId(), "customer", "id"));
            row.setEmail(request.hasEmail() ? request.getEmail() : row.getEmail());
            row.setFirstName(
                    changes.of("first_name", request.hasFirstName(), request.getFirstName(), row.getFirstName()));
            row.setLastName(changes.of("last_name", request.hasLastName(), request.getLastName(), row.getLastName()));
            row.setPhone(changes.of("phone", request.hasPhone(), request.getPhone(), row.getPhone()));
            row.setMetadata(Stored.json(changes.metadata(Stored.readMap(row.getMetadata()), request.getMetadataMap())));
            row.setUpdatedAt(merchants.get(transaction, caller.merchantId()).now());
            transaction.sql().executeUpdate(row);
            return view(transaction, row);
        });
    }

    private ListCustomersResponse list(Caller caller, ListCustomersRequest request) {
        Condition email =
                request.getEmail().isEmpty() ? DSL.noCondition() : CUSTOMER.EMAIL.equalIgnoreCase(request.getEmail());
        Condition search = request.getSearch().isEmpty()
                ? DSL.noCondition()
                : DSL.or(Stream.of(CUSTOMER.EMAIL, CUSTOMER.FIRST_NAME, CUSTOMER.LAST_NAME)
                        .map(field -> DSL.condition(
                                "starts_with(lower({0}), lower({1}))", field, DSL.val(request.getSearch())))
                        .toList());
        return database.transaction(transaction -> {
            // Which index suits a search depends on how common its text is.
            transaction.planFreely();
            var page = CUSTOMERS.fetch(
                    transaction, request, CUSTOMER.MERCHANT_ID.eq(caller.merchantId()), email.and(search));
            return ListCustomersResponse.newBuilder()
                    .addAllData(Customers.views(transaction, caller.merchantId(), page.rows()))
                    .setHasMore(page.hasMore())
                    .setCursors(page.cursors())
                    .build();
        });
    }

    private PaymentMethod createPaymentMethod(Caller caller, CreatePaymentMethodRequest request) {
        if (Cards.looksLikeCardNumber(request.getBillingId())) {
            throw ApiException.invalid("billing_id", "must be the gateway's token for a card, never the card's number");
        }
        if (Cards.looksLikeCardNumber(request.getGatewayCustomerId())) {
            throw ApiException.invalid(
                    "gateway_customer_id", "must be the gateway's id for a customer, never a card's number");
        }
        return writes.<PaymentMethod>replay(caller).orElseGet(() -> attach(caller, request));
    }

    private PaymentMethod attach(Caller caller, CreatePaymentMethodRequest request) {
        CustomerRecord owner = database.autoCommit(
                transaction -> Customers.get(transaction, caller.merchantId(), request.getCustomerId(), "customer_id"));
        Merchant merchant = database.autoCommit(transaction -> merchants.get(transaction, caller.merchantId()));
        Gateway.StoredCard stored = gateways.of(merchant)
                .attach(
                        request.getBillingId(),
                        Inputs.ifSet(request.hasGatewayCustomerId(), request.getGatewayCustomerId()),
                        owner.getEmail());
        return writes.commit(caller, transaction -> {
            CustomerRecord customer = lock(transaction, caller, owner.getId());
            var row = new PaymentMethodRecord(
                    merchant.id(),
                    NewIds.next(),
                    customer.getId(),
                    stored.token(),
                    stored.customerId(),
                    stored.brand(),
                    stored.lastFour(),
                    merchant.now());
            transaction.sql().executeInsert(row);
            if (request.getSetAsDefault() || customer.getDefaultPaymentMethodId() == null) {
                customer.setDefaultPaymentMethodId(row.getId());
                customer.setUpdatedAt(merchant.now());
                transaction.sql().executeUpdate(customer);
            }
            var card = new Card(row.getId(), row.getBrand(), row.getLastFour(), false, List.of());
            cardSwitch.apply(transaction, merchant, customer.getId(), card, request.getUpdateSubscriptions());
            return view(row, customer);
        });
    }

    private ListPaymentMethodsResponse listPaymentMethods(Caller caller, ListPaymentMethodsRequest request) {
        return database.autoCommit(transaction -> {
            CustomerRecord customer =
                    Customers.get(transaction, caller.merchantId(), request.getCustomerId(), "customer_id");
            var page = PAYMENT_METHODS.fetch(
                    transaction,
                    request,
                    PAYMENT_METHOD.MERCHANT_ID.eq(caller.merchantId()),
                    PAYMENT_METHOD.CUSTOMER_ID.eq(customer.getId()));
            return ListPaymentMethodsResponse.newBuilder()
                    .addAllData(page.map(row -> view(row, customer)))
                    .setHasMore(page.hasMore())
                    .setCursors(page.cursors())
                    .build();
        });
    }

    private static CustomerRecord lock(Transaction transaction, Caller caller, UUID id) {
        return transaction
                .sql()
                .selectFrom(CUSTOMER)
                .where(CUSTOMER.MERCHANT_ID.eq(caller.merchantId()), CUSTOMER.ID.eq(id))
                .forNoKeyUpdate()
                .fetchOptional()
                .orElseThrow(() -> ApiException.notFound("customer", "id"));
    }

    private static Customer view(Transaction transaction, CustomerRecord row) {
        return Customers.views(transaction, row.getMerchantId(), List.of(row)).get(0);
    }

    private static PaymentMethod view(PaymentMethodRecord row, CustomerRecord owner) {
        var method = PaymentMethod.newBuilder()
                .setId(row.getId().toString())
                .setCustomerId(row.getCustomerId().toString())
                .setIsDefault(row.getId().equals(owner.getDefaultPaymentMethodId()))
                .setCreatedAt(Replies.time(row.getCreatedAt()));
        Replies.set(method::setCardBrand, row.getBrand());
        Replies.set(method::setCardLastFour, row.getLastFour());
        return method.build();
    }
}
