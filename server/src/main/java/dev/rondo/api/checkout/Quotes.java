package dev.rondo.api.checkout;

import dev.rondo.api.invoices.InvoiceView;
import dev.rondo.api.subscriptions.Signups;
import dev.rondo.billing.Lists;
import dev.rondo.billing.pricing.Coupon;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.billing.subscriptions.Forecast;
import dev.rondo.billing.subscriptions.Signup;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.billing.subscriptions.SubscriptionBooks;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CheckoutSessionRecord;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.engine.Bookkeeper;
import dev.rondo.engine.CommandContext;
import dev.rondo.engine.Drafts;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.store.customers.Customers;
import dev.rondo.store.forms.Form;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.v1.CreateSubscriptionRequest;
import dev.rondo.v1.Quote;
import dev.rondo.v1.TrialEndWithoutCard;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** Prices a checkout, by making its subscription in a transaction that is rolled back. */
final class Quotes {
    /** The invoices from today on: whether the first is issued now, and then up to two more. */
    private record Course(Subscription draft, List<Receivable> today, List<Receivable> ahead) {}

    private final Database database;
    private final Bookkeeper keeper;

    Quotes(Database database, Bookkeeper keeper) {
        this.database = database;
        this.keeper = keeper;
    }

    /** Throws what creating the subscription would throw. */
    Quote of(Merchant merchant, CheckoutSessionRecord row) {
        Course course = course(merchant, row, request(row));
        var quote = Quote.newBuilder();
        course.today().stream().findFirst().map(InvoiceView::preview).ifPresent(quote::setToday);
        course.ahead().stream().findFirst().map(InvoiceView::preview).ifPresent(quote::setNext);
        Replies.set(
                trial -> quote.setTrialEnd(Replies.time(trial.period().end())),
                course.draft().trial());
        boolean couponEnds =
                course.draft().discounts().stream().anyMatch(it -> it.coupon().duration() != Coupon.Duration.FOREVER);
        Course regular = couponEnds ? course(merchant, row, request(row).clearCouponCode()) : course;
        List<Receivable> all = Lists.join(regular.today(), regular.ahead());
        // The first invoice may have a setup fee or a short period, and the second is the first regular one.
        return quote.setRecurringAmount(
                        all.size() < 2 ? 0 : all.get(1).invoice().total())
                .build();
    }

    static boolean within(Quote quote, long amountDue, long recurringAmount) {
        return quote.getToday().getAmountDue() <= amountDue && quote.getRecurringAmount() <= recurringAmount;
    }

    static CreateSubscriptionRequest.Builder request(CheckoutSessionRecord row) {
        var request = CreateSubscriptionRequest.newBuilder()
                .setPlanId(row.getPlanId().toString())
                .putAllQuantities(CheckoutView.quantities(row))
                .putAllMetadata(Form.readTexts(row.getMetadata()));
        Replies.set(request::setCouponCode, row.getCouponCode());
        Replies.set(request::setTrialDays, row.getTrialDays());
        return request;
    }

    /** The customer as the checkout would leave them: the one that is stored if there is one, with what the visitor has typed. */
    static CustomerRecord customer(Transaction transaction, CheckoutSessionRecord row, Instant now) {
        CustomerRecord customer =
                Customers.find(transaction, row.getMerchantId(), List.of(row.getCustomerId())).stream()
                        .findFirst()
                        .orElseGet(() -> new CustomerRecord(
                                row.getMerchantId(),
                                row.getCustomerId(),
                                "",
                                null,
                                null,
                                null,
                                null,
                                Form.writeTexts(Map.of()),
                                now,
                                now,
                                null));
        if (row.getEmail() != null) {
            customer.setEmail(row.getEmail());
        }
        if (row.getBillingDetails() != null) {
            customer.setFirstName(row.getFirstName());
            customer.setLastName(row.getLastName());
            customer.setBillingDetails(row.getBillingDetails());
            customer.setUpdatedAt(now);
        }
        return customer;
    }

    private Course course(Merchant merchant, CheckoutSessionRecord row, CreateSubscriptionRequest.Builder request) {
        Instant now = merchant.now();
        // There is no card yet, and the trial must not end for the lack of one.
        request.setTrialEndWithoutCard(TrialEndWithoutCard.TRIAL_END_WITHOUT_CARD_DUN);
        return database.rehearse(transaction -> {
            CustomerRecord customer = customer(transaction, row, now);
            Subscription draft =
                    Signups.draft(request.build(), customer, new CommandContext(transaction, merchant, now));
            SubscriptionBooks before = keeper.create(
                            transaction, merchant, new Drafts(List.of(draft), List.of(customer), Map.of()))
                    .get(customer.getId())
                    .at(draft.id());
            SubscriptionBooks begun = Forecast.allPaid(Signup.beginAttended(before, now), now);
            return new Course(draft, Forecast.issuedSince(before, begun), Forecast.nextInvoices(begun, 2));
        });
    }
}
