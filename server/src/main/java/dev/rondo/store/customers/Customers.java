package dev.rondo.store.customers;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.isAny;
import static dev.rondo.db.schema.Tables.CUSTOMER;

import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CreditBalanceRecord;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.platform.Stored;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.v1.Customer;
import dev.rondo.wire.ApiException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Finds and shows customers. */
public final class Customers {
    private static final Prepared BY_IDS =
            Prepared.of(SQL.selectFrom(CUSTOMER).where(is(CUSTOMER.MERCHANT_ID), isAny(CUSTOMER.ID)));

    private Customers() {}

    /** The customer whose id is in a request's {@code field}. */
    public static CustomerRecord get(Transaction transaction, UUID merchantId, String id, String field) {
        return get(transaction, merchantId, List.of(id), field).get(0);
    }

    /** The customers whose ids are in the {@code field} of several requests, in that order. */
    public static List<CustomerRecord> get(Transaction transaction, UUID merchantId, List<String> texts, String field) {
        List<UUID> ids =
                texts.stream().map(text -> Inputs.id(text, "customer", field)).toList();
        Map<UUID, CustomerRecord> rows = transaction.fetch(BY_IDS, CUSTOMER, merchantId, ids).stream()
                .collect(Collectors.toMap(CustomerRecord::getId, Function.identity()));
        return ids.stream()
                .map(id ->
                        Optional.ofNullable(rows.get(id)).orElseThrow(() -> ApiException.notFound("customer", field)))
                .toList();
    }

    public static Map<String, Customer> viewsById(Transaction transaction, UUID merchantId, Collection<UUID> ids) {
        return views(transaction, merchantId, transaction.fetch(BY_IDS, CUSTOMER, merchantId, ids)).stream()
                .collect(Collectors.toMap(Customer::getId, Function.identity()));
    }

    public static List<Customer> views(Transaction transaction, UUID merchantId, List<CustomerRecord> rows) {
        Map<UUID, List<CreditBalanceRecord>> credit =
                Credit.read(
                                transaction,
                                merchantId,
                                rows.stream().map(CustomerRecord::getId).toList())
                        .stream()
                        .collect(Collectors.groupingBy(CreditBalanceRecord::getCustomerId));
        return rows.stream()
                .map(row -> view(row, credit.getOrDefault(row.getId(), List.of())))
                .toList();
    }

    public static Customer view(CustomerRecord row, List<CreditBalanceRecord> credit) {
        var customer = Customer.newBuilder()
                .setId(row.getId().toString())
                .setEmail(row.getEmail())
                .putAllMetadata(Stored.readMap(row.getMetadata()))
                .setCreatedAt(Replies.time(row.getCreatedAt()))
                .setUpdatedAt(Replies.time(row.getUpdatedAt()));
        Replies.set(customer::setFirstName, row.getFirstName());
        Replies.set(customer::setLastName, row.getLastName());
        Replies.set(customer::setPhone, row.getPhone());
        Replies.setId(customer::setDefaultPaymentMethodId, row.getDefaultPaymentMethodId());
        credit.stream()
                .filter(balance -> balance.getAmount() > 0)
                .forEach(balance -> customer.putCreditBalance(balance.getCurrency(), balance.getAmount()));
        return customer.build();
    }
}
