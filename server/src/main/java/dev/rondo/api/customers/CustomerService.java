package dev.rondo.api.customers;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.billing.receivables.Credit;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.engine.Commands;
import dev.rondo.engine.Detachments;
import dev.rondo.gateways.Gateways;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Changes;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.platform.rpc.Writes;
import dev.rondo.store.customers.Customers;
import dev.rondo.store.forms.BillingDetails;
import dev.rondo.store.forms.Form;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.v1.CheckTaxIdRequest;
import dev.rondo.v1.CreateCustomerRequest;
import dev.rondo.v1.Customer;
import dev.rondo.v1.CustomerServiceGrpc;
import dev.rondo.v1.GetCustomerRequest;
import dev.rondo.v1.ListCustomersRequest;
import dev.rondo.v1.ListCustomersResponse;
import dev.rondo.v1.UpdateCustomerRequest;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps customers and their payment methods. */
public final class CustomerService implements Service {
    private static final String[] CLEARABLE = Stream.concat(
                    Stream.of("first_name", "last_name", "phone", "metadata"), Buyers.CLEARABLE.stream())
            .toArray(String[]::new);

    private final Database database;
    private final Writes writes;
    private final Merchants merchants;
    private final Commands commands;
    private final PaymentMethods methods;
    private final TaxIdChecks checks;

    public CustomerService(
            Database database,
            Writes writes,
            Merchants merchants,
            Gateways gateways,
            Commands commands,
            Detachments detachments,
            @Nullable Vies vies) {
        this.database = database;
        this.writes = writes;
        this.merchants = merchants;
        this.commands = commands;
        this.methods = new PaymentMethods(database, writes, merchants, gateways, commands, detachments);
        this.checks = new TaxIdChecks(database, merchants, vies);
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return CustomerServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(
                CustomerServiceGrpc.getCreateCustomerMethod(),
                (caller, request) -> checks.finish(caller, create(caller, request)));
        routes.add(CustomerServiceGrpc.getGetCustomerMethod(), this::get);
        routes.add(
                CustomerServiceGrpc.getUpdateCustomerMethod(),
                (caller, request) -> checks.finish(caller, update(caller, request)));
        routes.add(CustomerServiceGrpc.getCheckTaxIdMethod(), this::checkTaxId);
        routes.add(CustomerServiceGrpc.getListCustomersMethod(), this::list);
        routes.add(CustomerServiceGrpc.getCreatePaymentMethodMethod(), methods::create);
        routes.add(CustomerServiceGrpc.getGetPaymentMethodMethod(), methods::get);
        routes.add(CustomerServiceGrpc.getDeletePaymentMethodMethod(), methods::delete);
        routes.add(CustomerServiceGrpc.getListPaymentMethodsMethod(), methods::list);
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
                    now,
                    null);
            Customers.setDetails(row, checks.edited(BillingDetails.NONE, Buyers.read(request)));
            Customers.insert(transaction, List.of(row));
            return CustomerViews.of(row, Credit.NONE);
        });
    }

    private Customer get(Caller caller, GetCustomerRequest request) {
        return database.autoCommit(transaction ->
                view(transaction, Customers.get(transaction, caller.merchantId(), request.getId(), "id")));
    }

    private Customer update(Caller caller, UpdateCustomerRequest request) {
        var changes = new Changes(request, request.getUpdateMask(), CLEARABLE);
        if (!request.hasDefaultPaymentMethodId()) {
            return writes.commit(caller, transaction -> view(transaction, edit(transaction, caller, request, changes)));
        }
        UUID id = commands.customer(caller, request.getId(), "id");
        return commands.onCustomer(
                caller,
                id,
                id,
                (books, context) -> {
                    edit(context.transaction(), caller, request, changes);
                    return PaymentMethods.choose(books, context, request.getDefaultPaymentMethodId());
                },
                (transaction, same) ->
                        view(transaction, Customers.get(transaction, caller.merchantId(), request.getId(), "id")));
    }

    @CanIgnoreReturnValue
    private CustomerRecord edit(
            Transaction transaction, Caller caller, UpdateCustomerRequest request, Changes changes) {
        CustomerRecord row = Customers.lock(transaction, caller.merchantId(), List.of(request.getId()), "id")
                .get(0);
        row.setEmail(request.hasEmail() ? request.getEmail() : row.getEmail());
        row.setFirstName(changes.of("first_name", request.hasFirstName(), request.getFirstName(), row.getFirstName()));
        row.setLastName(changes.of("last_name", request.hasLastName(), request.getLastName(), row.getLastName()));
        row.setPhone(changes.of("phone", request.hasPhone(), request.getPhone(), row.getPhone()));
        row.setMetadata(Form.writeTexts(changes.metadata(Form.readTexts(row.getMetadata()), request.getMetadataMap())));
        BillingDetails details = Customers.details(row);
        Customers.setDetails(row, checks.edited(details, Buyers.merge(details.buyer(), request, changes)));
        row.setUpdatedAt(merchants.get(transaction, caller.merchantId()).now());
        Customers.update(transaction, row);
        return row;
    }

    private Customer checkTaxId(Caller caller, CheckTaxIdRequest request) {
        return writes.<Customer>replay(caller).orElseGet(() -> {
            CustomerRecord row = checks.checkNow(caller, request.getId());
            return writes.commit(caller, transaction -> view(transaction, row));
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

    private static Customer view(Transaction transaction, CustomerRecord row) {
        return CustomerViews.of(transaction, row.getMerchantId(), List.of(row)).get(0);
    }
}
