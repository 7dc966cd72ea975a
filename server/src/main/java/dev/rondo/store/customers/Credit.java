package dev.rondo.store.customers;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.isAny;
import static dev.rondo.db.schema.Tables.CREDIT_BALANCE;

import dev.rondo.db.Bulk;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CreditBalanceRecord;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** Some customers' credit balances, locked for one transaction so that no two invoices use the same credit. */
public final class Credit {
    private static final Prepared READ = Prepared.of(SQL.selectFrom(CREDIT_BALANCE)
            .where(is(CREDIT_BALANCE.MERCHANT_ID), isAny(CREDIT_BALANCE.CUSTOMER_ID))
            .orderBy(CREDIT_BALANCE.CUSTOMER_ID, CREDIT_BALANCE.CURRENCY));
    private static final Prepared LOCK = new Prepared(READ.sql() + " for update");
    private static final Bulk<CreditBalanceRecord> SET = Bulk.update(CREDIT_BALANCE, CREDIT_BALANCE.AMOUNT);

    /** A balance that had no row could not be locked, so another transaction may have begun it meanwhile. */
    private static final Bulk<CreditBalanceRecord> ADD =
            Bulk.insertInto(CREDIT_BALANCE).orAddTo(CREDIT_BALANCE.AMOUNT);

    private record Purse(UUID customerId, String currency) {}

    private final UUID merchantId;
    private final Map<Purse, Long> stored = new HashMap<>();
    private final Map<Purse, Long> changed = new HashMap<>();

    public Credit(UUID merchantId) {
        this.merchantId = merchantId;
    }

    public void lock(Transaction transaction, Collection<UUID> customerIds) {
        for (CreditBalanceRecord row : transaction.fetch(LOCK, CREDIT_BALANCE, merchantId, customerIds)) {
            stored.put(new Purse(row.getCustomerId(), row.getCurrency()), row.getAmount());
        }
    }

    public long of(UUID customerId, String currency) {
        var purse = new Purse(customerId, currency);
        return changed.getOrDefault(purse, stored.getOrDefault(purse, 0L));
    }

    public void set(UUID customerId, String currency, long amount) {
        if (amount != of(customerId, currency)) {
            changed.put(new Purse(customerId, currency), amount);
        }
    }

    public void save(Transaction transaction) {
        List<CreditBalanceRecord> known = new ArrayList<>();
        List<CreditBalanceRecord> fresh = new ArrayList<>();
        changed.forEach((purse, amount) -> (stored.containsKey(purse) ? known : fresh)
                .add(new CreditBalanceRecord(merchantId, purse.customerId(), purse.currency(), amount)));
        transaction.writeAll(SET, known);
        transaction.writeAll(ADD, fresh);
    }

    static List<CreditBalanceRecord> read(Transaction transaction, UUID merchantId, Collection<UUID> customerIds) {
        return transaction.fetch(READ, CREDIT_BALANCE, merchantId, customerIds);
    }
}
