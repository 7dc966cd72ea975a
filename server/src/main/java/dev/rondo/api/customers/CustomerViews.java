package dev.rondo.api.customers;

import dev.rondo.billing.receivables.Credit;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.store.customers.Customers;
import dev.rondo.store.forms.Form;
import dev.rondo.store.receivables.CreditRows;
import dev.rondo.v1.Customer;
import java.util.List;
import java.util.UUID;

/** Customers on the wire. */
public final class CustomerViews {
    private CustomerViews() {}

    public static List<Customer> of(Transaction transaction, UUID merchantId, List<CustomerRecord> rows) {
        var credit = CreditRows.queue(
                transaction,
                merchantId,
                rows.stream().map(CustomerRecord::getId).toList());
        return rows.stream().map(row -> of(row, credit.apply(row.getId()))).toList();
    }

    static Customer of(CustomerRecord row, Credit credit) {
        var customer = Customer.newBuilder()
                .setId(row.getId().toString())
                .setEmail(row.getEmail())
                .putAllMetadata(Form.readTexts(row.getMetadata()))
                .setCreatedAt(Replies.time(row.getCreatedAt()))
                .setUpdatedAt(Replies.time(row.getUpdatedAt()));
        Replies.set(customer::setFirstName, row.getFirstName());
        Replies.set(customer::setLastName, row.getLastName());
        Replies.set(customer::setPhone, row.getPhone());
        Replies.setId(customer::setDefaultPaymentMethodId, row.getDefaultPaymentMethodId());
        credit.balances().forEach(balance -> customer.putCreditBalance(balance.currency(), balance.amount()));
        Buyers.show(Customers.details(row), customer);
        return customer.build();
    }
}
