package dev.rondo.api.customers;

import dev.rondo.billing.receivables.Card;
import dev.rondo.billing.receivables.Credit;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.db.schema.tables.records.PaymentMethodRecord;
import dev.rondo.gateways.Gateways;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Changes;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.platform.rpc.Writes;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.customers.Customers;
import dev.rondo.store.customers.StoredCard;
import dev.rondo.store.forms.Form;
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

/** Keeps customers and their payment methods. */
public final class CustomerService implements Service {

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
                    Form.writeTexts(request.getMetadataMap()),
                    now,
                    now);
            Customers.insert(transaction, List.of(row));
            return CustomerViews.of(row, Credit.NONE);
        });
    }

    private Customer get(Caller caller, GetCustomerRequest request) {
        return database.autoCommit(transaction ->
                view(transaction, Customers.get(transaction, caller.merchantId(), request.getId(), "id")));
    }

    private Customer update(Caller caller, UpdateCustomerRequest request) {
        var changes = new Changes(request, request.getUpdateMask(), "first_name", "last_name", "phone", "metadata");
        return writes.commit(caller, transaction -> {
            CustomerRecord row = lock(transaction, caller, request.getId());
            row.setEmail(request.hasEmail() ? request.getEmail() : row.getEmail());
            row.setFirstName(
                    changes.of("first_name", request.hasFirstName(), request.getFirstName(), row.getFirstName()));
            row.setLastName(changes.of("last_name", request.hasLastName(), request.getLastName(), row.getLastName()));
            row.setPhone(changes.of("phone", request.hasPhone(), request.getPhone(), row.getPhone()));
            row.setMetadata(
                    Form.writeTexts(changes.metadata(Form.readTexts(row.getMetadata()), request.getMetadataMap())));
            row.setUpdatedAt(merchants.get(transaction, caller.merchantId()).now());
            Customers.update(transaction, row);
            return view(transaction, row);
        });
    }

    private ListCustomersResponse list(Caller caller, ListCustomersRequest request) {
        return database.transaction(transaction -> {
            var page =
                    Customers.list(transaction, caller.merchantId(), request, request.getEmail(), request.getSearch());
            return ListCustomersResponse.newBuilder()
                    .addAllData(CustomerViews.of(transaction, caller.merchantId(), page.rows()))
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
        StoredCard stored = gateways.of(merchant)
                .attach(
                        request.getBillingId(),
                        Inputs.ifSet(request.hasGatewayCustomerId(), request.getGatewayCustomerId()),
                        owner.getEmail());
        return writes.commit(caller, transaction -> {
            CustomerRecord customer = lock(transaction, caller, request.getCustomerId());
            var row = new PaymentMethodRecord(
                    merchant.id(),
                    NewIds.next(),
                    customer.getId(),
                    stored.token(),
                    stored.customerId(),
                    stored.brand(),
                    stored.lastFour(),
                    merchant.now());
            Cards.insert(transaction, List.of(row));
            if (request.getSetAsDefault() || customer.getDefaultPaymentMethodId() == null) {
                customer.setDefaultPaymentMethodId(row.getId());
                customer.setUpdatedAt(merchant.now());
                Customers.update(transaction, customer);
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
            var page = Cards.list(transaction, caller.merchantId(), customer.getId(), request);
            return ListPaymentMethodsResponse.newBuilder()
                    .addAllData(page.map(row -> view(row, customer)))
                    .setHasMore(page.hasMore())
                    .setCursors(page.cursors())
                    .build();
        });
    }

    private static CustomerRecord lock(Transaction transaction, Caller caller, String id) {
        return Customers.lock(transaction, caller.merchantId(), List.of(id), "id")
                .get(0);
    }

    private static Customer view(Transaction transaction, CustomerRecord row) {
        return CustomerViews.of(transaction, row.getMerchantId(), List.of(row)).get(0);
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
