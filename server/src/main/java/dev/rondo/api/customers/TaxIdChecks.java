package dev.rondo.api.customers;

import static java.util.Objects.requireNonNull;

import dev.rondo.api.parties.VatIds;
import dev.rondo.billing.invoicing.Party;
import dev.rondo.db.Database;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Errors;
import dev.rondo.store.customers.Customers;
import dev.rondo.store.forms.BillingDetails;
import dev.rondo.store.forms.BillingDetails.Check;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.v1.Customer;
import dev.rondo.v1.TaxIdCheck;
import dev.rondo.wire.ApiException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Has VIES check customers' VAT ids. A new id is committed as pending, VIES is asked outside any transaction, and its
 * answer is kept if the customer still has that id.
 */
final class TaxIdChecks {
    private final Database database;
    private final Merchants merchants;
    private final @Nullable Vies vies;

    /** @param vies null unless the operator has turned it on */
    TaxIdChecks(Database database, Merchants merchants, @Nullable Vies vies) {
        this.database = database;
        this.merchants = merchants;
        this.vies = vies;
    }

    /** The details after an edit. What VIES said goes with the id that it was about. */
    BillingDetails edited(BillingDetails old, Party buyer) {
        if (Objects.equals(old.buyer().taxId(), buyer.taxId())) {
            return answered(buyer, old.check());
        }
        return new BillingDetails(
                buyer,
                vies != null && VatIds.inVies(buyer.taxId())
                        ? Check.of(Check.Status.PENDING, merchants.realNow())
                        : null);
    }

    /** Completes the reply to a write that has committed. A repeat of the write finds the first answer, and does not ask again. */
    Customer finish(Caller caller, Customer reply) {
        if (vies == null || reply.getTaxIdCheck().getStatus() != TaxIdCheck.Status.STATUS_PENDING) {
            return reply;
        }
        CustomerRecord row = find(caller, reply.getId());
        Check check = Customers.details(row).check();
        BillingDetails details =
                Customers.details(check != null && check.status() == Check.Status.PENDING ? ask(vies, row) : row);
        if (!reply.getTaxId().equals(details.buyer().taxId())) {
            return reply;
        }
        Customer.Builder checked = reply.toBuilder();
        Buyers.showCheck(details, checked);
        return checked.build();
    }

    /** Has a pending check made, for details that are not stored yet. */
    BillingDetails askedAtOnce(Merchant merchant, BillingDetails details) {
        Check check = details.check();
        return vies == null || check == null || check.status() != Check.Status.PENDING
                ? details
                : answered(
                        details.buyer(),
                        ask(vies, merchant, requireNonNull(details.buyer().taxId())));
    }

    private Check ask(Vies register, Merchant merchant, String taxId) {
        String own = merchant.profile().business().taxId();
        return register.ask(taxId, VatIds.inVies(own) ? own : null, merchants.realNow());
    }

    CustomerRecord checkNow(Caller caller, String id) {
        CustomerRecord row = find(caller, id);
        if (vies == null) {
            throw Errors.precondition(
                    "vies_off", "This server does not ask VIES. Its operator can turn that on with --vies-url.");
        }
        if (!VatIds.inVies(Customers.details(row).buyer().taxId())) {
            throw Errors.precondition(
                    "no_eu_vat_id", "VIES knows only the EU's VAT ids. Give this customer one as tax_id.");
        }
        return ask(vies, row);
    }

    private CustomerRecord ask(Vies register, CustomerRecord asked) {
        String id = requireNonNull(Customers.details(asked).buyer().taxId());
        Merchant merchant = database.autoCommit(transaction -> merchants.get(transaction, asked.getMerchantId()));
        Check answer = ask(register, merchant, id);
        return database.transaction(transaction -> {
            CustomerRecord row = Customers.lock(transaction, merchant.id(), List.of(asked.getId()))
                    .get()
                    .get(0);
            BillingDetails details = Customers.details(row);
            if (id.equals(details.buyer().taxId())) {
                if (answer.status() == Check.Status.UNAVAILABLE && isVerdict(details.check())) {
                    throw new ApiException(
                            io.grpc.Status.Code.UNAVAILABLE,
                            "vies_unavailable",
                            "VIES gave no answer, so its last one stands. Try again later.");
                }
                Customers.setDetails(row, answered(details.buyer(), answer));
                Customers.update(transaction, row);
            }
            return row;
        });
    }

    private CustomerRecord find(Caller caller, String id) {
        return database.autoCommit(transaction -> Customers.get(transaction, caller.merchantId(), id, "id"));
    }

    private static boolean isVerdict(@Nullable Check check) {
        return check != null && (check.status() == Check.Status.VALID || check.status() == Check.Status.INVALID);
    }

    private static BillingDetails answered(Party buyer, @Nullable Check check) {
        return new BillingDetails(
                check != null && check.status() == Check.Status.VALID ? buyer.withTaxIdConfirmed(true) : buyer, check);
    }
}
