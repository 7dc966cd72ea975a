package dev.rondo.web.dashboard.subscriptions;

import static dev.rondo.v1.CollectionMethod.COLLECTION_METHOD_CHARGE_AUTOMATICALLY;
import static dev.rondo.web.kit.view.Field.Kind.CHECKBOX;
import static dev.rondo.web.kit.view.Field.Kind.DATE;
import static dev.rondo.web.kit.view.Field.Kind.MONEY;
import static dev.rondo.web.kit.view.Field.Kind.NUMBER;
import static dev.rondo.web.kit.view.Field.Kind.SELECT;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.Commitment.Billing;
import dev.rondo.v1.Commitment.EarlyCancel;
import dev.rondo.v1.CreateSubscriptionRequest;
import dev.rondo.v1.ListPlansRequest;
import dev.rondo.v1.ListShippingOptionsRequest;
import dev.rondo.v1.Plan;
import dev.rondo.v1.Subscription;
import dev.rondo.web.dashboard.fragments.Cards;
import dev.rondo.web.dashboard.fragments.CollectionFields;
import dev.rondo.web.dashboard.fragments.CustomerFragments;
import dev.rondo.web.dashboard.fragments.Lists;
import dev.rondo.web.dashboard.fragments.SubscriptionFragments;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.Request;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Part;
import dev.rondo.web.kit.view.Part.Group;
import java.util.ArrayList;
import java.util.List;

/** Starts a subscription in two steps: choose the customer, then the plan and terms. */
final class SignupPage {
    private SignupPage() {}

    static HttpResponse serve(Visit visit) {
        String customer = visit.request.query("customer");
        if (customer.isEmpty()) {
            return visit.show(CustomerFragments.list(
                    visit,
                    new Page("New subscription")
                            .under("Subscriptions", Addresses.SUBSCRIPTIONS)
                            .saying("Choose the customer."),
                    id -> Addresses.SUBSCRIPTIONS + "/new?customer=" + id));
        }
        Cards cards = Cards.of(visit, customer);
        var page = new Page("New subscription")
                .under(visit.customer(customer).value(), Addresses.customer(Request.encode(customer)));
        List<Plan> plans = Lists.plans(visit, ListPlansRequest.newBuilder().setActive(true));
        if (plans.isEmpty()) {
            return visit.show(page.add(new Empty(
                    "No plan to subscribe to",
                    "A plan says what is charged, and how often.",
                    List.of(new Link("Create a plan", Addresses.PLANS + "/new", true)))));
        }
        Form form = visit.form().preset("plan_id", plans.get(0).getId()).add(PlanChoice.among(plans));
        CollectionFields.add(form, COLLECTION_METHOD_CHARGE_AUTOMATICALLY, "Each invoice is charged as it is issued.");
        if (cards.all().isEmpty()) {
            form.add(new Part.Warning(
                    "This customer has no payment method yet. Add one on the customer's page, unless the subscription begins with a trial.",
                    CollectionFields.CHARGED));
        } else {
            form.add(cards.choiceOrDefault().when(CollectionFields.CHARGED));
        }
        plans.stream()
                .filter(plan -> plan.getId().equals(form.get("plan_id")))
                .forEach(plan -> form.in(plan.getCurrency()));
        form.add(
                TEXT.field("coupon_code", "Coupon code"),
                schedule(),
                price(),
                commitment(),
                Group.of("Shipping", "", shipping(visit)).fold());
        return form.serve(
                page.saying("The first invoice is issued now, unless a trial or a later start puts it off."),
                "Start subscription",
                () -> {
                    Subscription created = visit.rpcs
                            .subscriptions()
                            .createSubscription(form.read(CreateSubscriptionRequest.newBuilder()
                                            .setCustomerId(customer))
                                    .build());
                    return visit.done(
                            Addresses.subscription(created.getId()),
                            SubscriptionFragments.ended(created)
                                    ? "The first payment was declined."
                                    : "Subscription started.");
                });
    }

    static Part[] shipping(Visit visit) {
        List<Option> options = new ArrayList<>(List.of(new Option("", "None")));
        visit.rpcs
                .catalog()
                .listShippingOptions(
                        ListShippingOptionsRequest.newBuilder().setLimit(100).build())
                .getDataList()
                .forEach(option -> options.add(new Option(
                        option.getId(),
                        option.getName() + " – " + Amounts.money(option.getAmount(), option.getCurrency()))));
        return new Part[] {
            SELECT.field("shipping_option_id", "Shipping option").of(options),
            TEXT.field("shipping_address.first_name", "First name").half(),
            TEXT.field("shipping_address.last_name", "Last name").half(),
            TEXT.field("shipping_address.address_line1", "Address"),
            TEXT.field("shipping_address.address_line2", "Second line"),
            TEXT.field("shipping_address.city", "City").half(),
            TEXT.field("shipping_address.state", "State").half(),
            TEXT.field("shipping_address.postal_code", "Postal code").half(),
            TEXT.field("shipping_address.country", "Country").half(),
            TEXT.field("shipping_address.phone", "Phone").half().hint("Such as +14155551234.")
        };
    }

    private static Group schedule() {
        return Group.of(
                        "Dates and trial",
                        "What is left blank follows the plan.",
                        DATE.field("start_date", "Start").half(),
                        DATE.field("end_date", "End").half(),
                        NUMBER.field("trial_days", "Trial days").half(),
                        NUMBER.field("billing_cycles", "Number of cycles").half(),
                        DATE.field("billing_cycle_anchor", "Count periods from").half(),
                        SubscriptionFragments.trialEndField(new Option("", "As the plan says"))
                                .half())
                .fold();
    }

    private static Group price() {
        return Group.of(
                        "Own price",
                        "",
                        MONEY.field("amount", "Recurring fee").half().hint("Instead of the plan's, in its currency."),
                        CHECKBOX.field("cover_fee", "The customer pays the processing fee"))
                .fold();
    }

    private static Group commitment() {
        return Group.of(
                        "Commitment",
                        "A minimum term, on a monthly plan.",
                        CHECKBOX.field("_committed", "The customer commits to a term"),
                        Group.of(
                                        "",
                                        "",
                                        NUMBER.field("commitment.months", "Months")
                                                .needed()
                                                .half(),
                                        SELECT.field("commitment.billing", "Invoiced")
                                                .half()
                                                .of(Labels.options(
                                                        Billing.BILLING_MONTHLY,
                                                        Billing.BILLING_QUARTERLY,
                                                        Billing.BILLING_UPFRONT)),
                                        SELECT.field("commitment.early_cancel", "Canceling early")
                                                .half()
                                                .of(Labels.options(
                                                        EarlyCancel.EARLY_CANCEL_FORBID,
                                                        EarlyCancel.EARLY_CANCEL_CHARGE_REMAINING,
                                                        EarlyCancel.EARLY_CANCEL_ALLOW)),
                                        CHECKBOX.field(
                                                "commitment.auto_renew", "Start another term when this one ends"))
                                .when("_committed", List.of("true")))
                .fold();
    }
}
