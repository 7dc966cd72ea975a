package dev.rondo.demo;

import dev.rondo.v1.Commitment;
import dev.rondo.v1.CreatePaymentMethodRequest;
import dev.rondo.v1.CreateSubscriptionRequest;
import dev.rondo.v1.Customer;
import dev.rondo.v1.CustomerServiceGrpc;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.SubscriptionServiceGrpc;
import io.grpc.Channel;
import java.util.List;
import java.util.Random;

/** Signs up new customers, in a mix of plans. */
final class Newcomers {
    private static final List<String> CARDS = List.of("card_visa", "card_visa", "card_mastercard", "card_amex");
    private static final List<String> PLANS = List.of(
            Catalog.TEAM,
            Catalog.STARTER,
            Catalog.EUROPE,
            Catalog.BUSINESS,
            Catalog.STARTER,
            Catalog.PRINTS,
            Catalog.TEAM,
            Catalog.STARTER,
            Catalog.YEARLY,
            Catalog.EUROPE,
            Catalog.TEAM);

    private final CustomerServiceGrpc.CustomerServiceBlockingStub customers;
    private final SubscriptionServiceGrpc.SubscriptionServiceBlockingStub subscriptions;
    private final Catalog catalog;
    private final Random random;
    private int count;

    Newcomers(Channel channel, Catalog catalog, Random random) {
        this.customers = CustomerServiceGrpc.newBlockingStub(channel);
        this.subscriptions = SubscriptionServiceGrpc.newBlockingStub(channel);
        this.catalog = catalog;
        this.random = random;
    }

    Subscription next() {
        String plan = PLANS.get((count + count / PLANS.size()) % PLANS.size());
        Customer customer = customers.createCustomer(Parties.consumer(count, plan.equals(Catalog.EUROPE)));
        boolean declined = count % 60 == 41;
        giveCard(customer.getId(), declined ? "card_visa_declined" : CARDS.get(random.nextInt(CARDS.size())));

        var request = CreateSubscriptionRequest.newBuilder()
                .setCustomerId(customer.getId())
                .setPlanCode(plan);
        switch (plan) {
            case Catalog.STARTER -> {}
            case Catalog.PRINTS -> ship(request, customer);
            case Catalog.BUSINESS -> commit(request.putQuantities(Catalog.SEATS, 6 + random.nextInt(10)));
            default -> request.putQuantities(Catalog.SEATS, 3 + random.nextInt(5));
        }
        if (count % 6 == 4) {
            request.setCouponCode(count % 24 == 10 ? Catalog.NONPROFIT : Catalog.WELCOME);
        }
        count++;
        return subscriptions.createSubscription(request.build());
    }

    void giveCard(String customerId, String token) {
        customers.createPaymentMethod(CreatePaymentMethodRequest.newBuilder()
                .setCustomerId(customerId)
                .setBillingId(token)
                .setSetAsDefault(true)
                .setUpdateSubscriptions(true)
                .build());
    }

    private void commit(CreateSubscriptionRequest.Builder request) {
        if (count % 3 == 0) {
            request.getCommitmentBuilder()
                    .setMonths(12)
                    .setAutoRenew(true)
                    .setEarlyCancel(Commitment.EarlyCancel.EARLY_CANCEL_CHARGE_REMAINING);
        }
    }

    private void ship(CreateSubscriptionRequest.Builder request, Customer customer) {
        request.setShippingOptionId(random.nextInt(4) == 0 ? catalog.expressShippingId() : catalog.standardShippingId())
                .getShippingAddressBuilder()
                .setFirstName(customer.getFirstName())
                .setLastName(customer.getLastName())
                .setAddressLine1((2 + random.nextInt(200)) + " Example Avenue")
                .setCity("Sampleton")
                .setState("CA")
                .setPostalCode("90000")
                .setCountry("US");
    }
}
