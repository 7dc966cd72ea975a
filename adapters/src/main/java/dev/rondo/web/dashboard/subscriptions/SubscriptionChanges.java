package dev.rondo.web.dashboard.subscriptions;

import static dev.rondo.web.kit.view.Field.Kind.CHECKBOX;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.UpdateSubscriptionRequest;
import dev.rondo.web.dashboard.fragments.Arrears;
import dev.rondo.web.dashboard.fragments.Cards;
import dev.rondo.web.dashboard.fragments.CollectionFields;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Part;
import java.util.Map;

/** Changes of how a subscription is paid, and of where it is shipped. */
final class SubscriptionChanges {
    private static final String CARD = "payment_method_id";

    private final Visit visit;
    private final Form form;
    private final Subscription subscription;

    private SubscriptionChanges(Visit visit) {
        this.visit = visit;
        this.subscription = SubscriptionPages.load(visit);
        this.form = visit.form().from(subscription).in(subscription.getCurrency());
    }

    static void route(Routes routes) {
        SubscriptionPages.routeSteps(
                routes,
                SubscriptionChanges::new,
                Map.of(
                        "payment-method", SubscriptionChanges::paymentMethod,
                        "collection", SubscriptionChanges::collection,
                        "shipping", SubscriptionChanges::shipping));
    }

    private HttpResponse paymentMethod() {
        presetCard();
        form.add(Cards.of(visit, subscription.getCustomerId()).choiceOrDefault());
        Page page = SubscriptionPages.step(visit, subscription, "Change payment method")
                .saying("Later invoices are charged to it.");
        Arrears arrears = Arrears.ofSubscription(visit, subscription.getId());
        if (subscription.hasDunning()) {
            arrears.announce(page, "Another card");
        }
        return form.serve(page, "Save", () -> {
            update(CARD);
            return done(arrears.outcome());
        });
    }

    private HttpResponse collection() {
        CollectionFields.addFor(form, subscription, "Each invoice is charged as it is issued.");
        if (visit.can("customers:read")) {
            presetCard();
            Cards cards = Cards.of(visit, subscription.getCustomerId());
            form.add(
                    cards.all().isEmpty()
                            ? new Part.Warning(
                                    "This customer has no payment method yet. Add one on the customer's page first.",
                                    CollectionFields.CHARGED)
                            : cards.choiceOrDefault().when(CollectionFields.CHARGED));
        }
        form.add(CHECKBOX.field("cover_fee", "The customer pays the processing fee"));
        // A blank card means the default, but only where the form asked for one.
        boolean asked = visit.request.posted().contains(CARD)
                && CollectionFields.CHARGED.values().contains(form.get(CollectionFields.CHARGED.name()));
        return serve(
                "Change how it is paid",
                "Invoices that are already issued keep their terms.",
                asked ? new String[] {CARD} : new String[0]);
    }

    private void presetCard() {
        form.preset(
                CARD,
                subscription.getFollowsDefaultPaymentMethod()
                        ? ""
                        : subscription.getPaymentMethod().getId());
    }

    private HttpResponse shipping() {
        form.add(SignupPage.shipping(visit));
        return serve(
                "Change shipping",
                "A new shipping option starts with the next period.",
                "shipping_option_id",
                "shipping_address",
                "shipping_address.address_line2",
                "shipping_address.phone");
    }

    private HttpResponse serve(String title, String effect, String... clearedIfBlank) {
        return form.serve(SubscriptionPages.step(visit, subscription, title).saying(effect), "Save", () -> {
            update(clearedIfBlank);
            return done("");
        });
    }

    private void update(String... clearedIfBlank) {
        visit.rpcs
                .subscriptions()
                .updateSubscription(form.read(UpdateSubscriptionRequest.newBuilder())
                        .setId(subscription.getId())
                        .setUpdateMask(Form.clearing(clearedIfBlank))
                        .build());
    }

    private HttpResponse done(String outcome) {
        return visit.done(Addresses.subscription(subscription.getId()), "Subscription updated." + outcome);
    }
}
