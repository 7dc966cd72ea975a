package dev.rondo.api.checkout;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.api.catalog.Plans;
import dev.rondo.api.customers.OwnDetails;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.db.Database;
import dev.rondo.db.schema.tables.records.CheckoutSessionRecord;
import dev.rondo.db.schema.tables.records.CustomerRecord;
import dev.rondo.db.schema.tables.records.PaymentLinkRecord;
import dev.rondo.platform.rpc.Allowance;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.CardTesting;
import dev.rondo.platform.rpc.Errors;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.store.Rows;
import dev.rondo.store.links.Links;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.subscribers.CheckoutRows;
import dev.rondo.v1.Checkout;
import dev.rondo.v1.CheckoutSession;
import dev.rondo.v1.Component;
import dev.rondo.v1.ConfirmCheckoutRequest;
import dev.rondo.v1.Consent;
import dev.rondo.v1.CreateCheckoutSessionRequest;
import dev.rondo.v1.PayServiceGrpc;
import dev.rondo.v1.Plan;
import dev.rondo.v1.Quote;
import dev.rondo.v1.Redirect;
import dev.rondo.v1.UpdateCheckoutRequest;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** The visitor's side of a checkout. */
public final class PayService implements Service {
    private final Allowance checkoutsBegun = new Allowance(60, Duration.ofMinutes(10));

    /** Each may be a guess at a coupon's code, or a question to VIES. */
    private final Allowance edits = new Allowance(60, Duration.ofMinutes(10));

    private final Database database;
    private final Merchants merchants;
    private final Links links;
    private final Checkouts checkouts;
    private final OwnDetails details;
    private final CardTesting cardTesting;

    public PayService(
            Database database,
            Merchants merchants,
            Links links,
            Checkouts checkouts,
            OwnDetails details,
            CardTesting cardTesting) {
        this.database = database;
        this.merchants = merchants;
        this.links = links;
        this.checkouts = checkouts;
        this.details = details;
        this.cardTesting = cardTesting;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return PayServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(PayServiceGrpc.getFollowPaymentLinkMethod(), (caller, request) -> follow(caller));
        routes.add(PayServiceGrpc.getGetCheckoutMethod(), (caller, request) -> get(caller));
        routes.add(PayServiceGrpc.getUpdateCheckoutMethod(), this::update);
        routes.add(PayServiceGrpc.getConfirmCheckoutMethod(), this::confirm);
    }

    private Redirect follow(Caller caller) {
        Merchant merchant = merchants.get(database, caller.merchantId());
        checkoutsBegun.take(caller);
        return database.autoCommit(transaction -> {
            PaymentLinkRecord link =
                    CheckoutRows.link(transaction, merchant.id(), caller.pass().subjectId());
            if (!link.getActive()) {
                throw Errors.precondition("payment_link_inactive", "This payment link is switched off.");
            }
            CheckoutSessionRecord row = Offers.read(
                    transaction,
                    merchant,
                    CreateCheckoutSessionRequest.newBuilder()
                            .setPlanId(link.getPlanId().toString())
                            .build());
            row.setPaymentLinkId(link.getId());
            row.setSuccessUrl(link.getSuccessUrl());
            Rows.insert(transaction, row);
            return Redirect.newBuilder()
                    .setUrl(links.url(merchant, Links.Kind.CHECKOUT, row.getId()))
                    .build();
        });
    }

    private Checkout get(Caller caller) {
        Merchant merchant = merchants.get(database, caller.merchantId());
        return view(merchant, checkouts.advance(merchant, caller.pass().subjectId()));
    }

    private Checkout update(Caller caller, UpdateCheckoutRequest request) {
        Merchant merchant = merchants.get(database, caller.merchantId());
        edits.take(caller);
        CheckoutSessionRecord typed =
                requireOpen(merchant, checkouts.advance(merchant, caller.pass().subjectId()));
        CustomerRecord customer =
                database.autoCommit(transaction -> Quotes.customer(transaction, typed, merchant.now()));
        details.apply(merchant, customer, request.getDetails());
        Consumer<CheckoutSessionRecord> change = row -> take(row, request, customer);
        change.accept(typed);
        var unused = checkouts.quotes.of(merchant, typed);
        return view(
                merchant, checkouts.edit(merchant, typed.getId(), row -> change.accept(requireOpen(merchant, row))));
    }

    private Redirect confirm(Caller caller, ConfirmCheckoutRequest request) {
        Merchant merchant = merchants.get(database, caller.merchantId());
        cardTesting.count(caller);
        CheckoutSessionRecord row = checkouts.advance(merchant, caller.pass().subjectId());
        var redirect = Redirect.newBuilder();
        if (row.getSubscriptionId() != null) {
            checkouts.paymentPage(merchant, row.getId()).ifPresent(redirect::setUrl);
            return redirect.build();
        }
        if (requireOpen(merchant, row).getBillingDetails() == null) {
            throw Errors.precondition("details_required", "Give your details first.");
        }
        Quote quote = checkouts.quotes.of(merchant, row);
        if (!Quotes.within(quote, request.getAmountDue(), request.getRecurringAmount())) {
            throw Errors.precondition(Checkouts.PRICE_CHANGED, "The price has changed since it was shown.");
        }
        Consent consent = Consent.newBuilder()
                .setTerms(request.getTerms())
                .setAmountDue(quote.getToday().getAmountDue())
                .setRecurringAmount(quote.getRecurringAmount())
                .setIpAddress(caller.address())
                .setGivenAt(Replies.time(merchants.realNow()))
                .build();
        boolean needsCard = consent.getAmountDue()
                                + consent.getRecurringAmount()
                                + quote.getNext().getTotal()
                        > 0
                || plan(row).getComponentsList().stream().anyMatch(it -> it.getType() == Component.Type.TYPE_METERED);
        checkouts.confirm(merchant, row, consent, needsCard).ifPresent(redirect::setUrl);
        return redirect.build();
    }

    private static void take(CheckoutSessionRecord row, UpdateCheckoutRequest request, CustomerRecord customer) {
        List<String> fixed = List.of(row.getFixed());
        if (!fixed.contains(Offers.EMAIL)) {
            row.setEmail(request.getEmail());
        }
        if (!fixed.contains(Offers.QUANTITIES)) {
            Map<String, Long> seats = CheckoutView.quantities(row);
            seats.putAll(request.getQuantitiesMap());
            CheckoutView.setQuantities(row, seats);
        }
        if (!fixed.contains(Offers.COUPON)) {
            row.setCouponCode(
                    request.getCouponCode().isBlank()
                            ? null
                            : request.getCouponCode().strip());
        }
        row.setFirstName(customer.getFirstName());
        row.setLastName(customer.getLastName());
        row.setBillingDetails(customer.getBillingDetails());
        row.setConsent(null);
        row.setProblem(null);
        Checkouts.dropPage(row);
    }

    /** Whoever has the link later learns nothing of the person from it. */
    private Checkout view(Merchant merchant, CheckoutSessionRecord row) {
        var view = Checkout.newBuilder()
                .setStatus(CheckoutView.status(row, merchant.now()))
                .setPlan(plan(row));
        Replies.set(view::setSuccessUrl, row.getSuccessUrl());
        Replies.set(view::setCancelUrl, row.getCancelUrl());
        Optional<Receivable> first = checkouts.firstInvoice(row);
        Optional<Payment> underWay = first.flatMap(Receivable::underWay);
        if (view.getStatus() != CheckoutSession.Status.STATUS_OPEN) {
            boolean debitBounced = first.filter(it -> it.state() == Receivable.State.VOID
                            && it.creditNotes().isEmpty())
                    .isPresent();
            return view.setStatus(debitBounced ? CheckoutSession.Status.STATUS_EXPIRED : view.getStatus())
                    .setProcessing(underWay.isPresent())
                    .build();
        }
        CustomerRecord customer = database.autoCommit(transaction -> Quotes.customer(transaction, row, merchant.now()));
        view.setEmail(customer.getEmail())
                .setDetails(OwnDetails.of(customer))
                .setTaxIdUnconfirmed(OwnDetails.taxIdUnconfirmed(customer))
                .putAllQuantities(CheckoutView.quantities(row))
                .setCouponCode(requireNonNullElse(row.getCouponCode(), ""))
                .addAllFixed(List.of(row.getFixed()))
                .setReady(row.getBillingDetails() != null);
        Replies.set(view::setProblem, row.getProblem());
        if (row.getSubscriptionId() != null) {
            return view.setProcessing(underWay.filter(Payment::attended).isEmpty())
                    .setPaying(true)
                    .build();
        }
        try {
            view.setQuote(checkouts.quotes.of(merchant, row));
        } catch (RuntimeException e) {
            view.setProblem(Checkouts.problemOf(e));
        }
        return view.build();
    }

    private Plan plan(CheckoutSessionRecord row) {
        return requireNonNull(database.autoCommit(
                        transaction -> Plans.views(transaction, row.getMerchantId(), List.of(row.getPlanId())))
                .get(row.getPlanId()));
    }

    @CanIgnoreReturnValue
    private static CheckoutSessionRecord requireOpen(Merchant merchant, CheckoutSessionRecord row) {
        if (CheckoutView.status(row, merchant.now()) != CheckoutSession.Status.STATUS_OPEN
                || row.getSubscriptionId() != null) {
            throw Errors.precondition("checkout_not_open", "This checkout is over, or its payment has begun.");
        }
        return row;
    }
}
