package dev.rondo.web.dashboard.subscriptions;

import static dev.rondo.v1.ProrationBehavior.PRORATION_BEHAVIOR_ALWAYS_INVOICE;
import static dev.rondo.v1.ProrationBehavior.PRORATION_BEHAVIOR_CREATE_PRORATIONS;
import static dev.rondo.v1.ProrationBehavior.PRORATION_BEHAVIOR_NEXT_PERIOD;
import static dev.rondo.v1.ProrationBehavior.PRORATION_BEHAVIOR_NONE;
import static dev.rondo.web.kit.view.Field.Kind.CHECKBOX;
import static dev.rondo.web.kit.view.Field.Kind.MONEY;
import static dev.rondo.web.kit.view.Field.Kind.RADIOS;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.GetUpcomingInvoiceRequest;
import dev.rondo.v1.ListPlansRequest;
import dev.rondo.v1.Plan;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.UpdateSubscriptionRequest;
import dev.rondo.web.dashboard.fragments.CollectionFields;
import dev.rondo.web.dashboard.fragments.CustomerFragments;
import dev.rondo.web.dashboard.fragments.InvoiceFragments;
import dev.rondo.web.dashboard.fragments.Lists;
import dev.rondo.web.dashboard.fragments.SubscriptionFragments;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.view.Block;
import dev.rondo.web.kit.view.Block.Notice;
import dev.rondo.web.kit.view.Block.Section;
import dev.rondo.web.kit.view.Field;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Part;
import dev.rondo.web.kit.view.Tone;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;

/** Changes to a subscription's terms. A change of plan or seats is made only after its price has been shown. */
final class SubscriptionChanges {
    private final Visit visit;
    private final Form form;
    private final Subscription subscription;

    private SubscriptionChanges(Visit visit) {
        this.visit = visit;
        this.subscription = SubscriptionPages.load(visit);
        this.form = visit.form().from(subscription).in(subscription.getCurrency());
    }

    static void route(Routes routes) {
        Map<String, Function<SubscriptionChanges, HttpResponse>> changes = Map.of(
                "change",
                SubscriptionChanges::plan,
                "payment-method",
                SubscriptionChanges::paymentMethod,
                "collection",
                SubscriptionChanges::collection,
                "fee",
                SubscriptionChanges::fee,
                "cycle",
                SubscriptionChanges::cycle,
                "shipping",
                SubscriptionChanges::shipping);
        changes.forEach((name, change) -> routes.add(
                Addresses.subscription("{id}/" + name),
                "subscriptions:write",
                visit -> change.apply(new SubscriptionChanges(visit))));
    }

    private HttpResponse plan() {
        List<Plan> plans = Lists.plans(visit, ListPlansRequest.newBuilder()).stream()
                .filter(plan -> plan.getId().equals(subscription.getPlan().getId())
                        || (plan.getActive() && plan.getCurrency().equals(subscription.getCurrency())))
                .toList();
        subscription
                .getQuantitiesMap()
                .forEach((code, seats) -> form.preset("quantities[" + code + "]", seats.toString()));
        form.remember("_present_plan", subscription.getPlan().getId())
                .preset("plan_id", subscription.getPlan().getId())
                .preset("proration_behavior", PRORATION_BEHAVIOR_CREATE_PRORATIONS.name())
                .add(SignupPage.planChoice(plans))
                .add(RADIOS.field("proration_behavior", "The rest of this period")
                        .needed()
                        .of(
                                new Option(
                                        PRORATION_BEHAVIOR_CREATE_PRORATIONS,
                                        "Settle it on the next invoice",
                                        "Unused time is credited, and the new price is charged for it."),
                                new Option(
                                        PRORATION_BEHAVIOR_ALWAYS_INVOICE,
                                        "Settle it now",
                                        "The same, on an invoice of its own."),
                                new Option(PRORATION_BEHAVIOR_NONE, "Change now, settle nothing", ""),
                                new Option(PRORATION_BEHAVIOR_NEXT_PERIOD, "Wait for the next period", "")));
        Page page = SubscriptionPages.step(visit, subscription, "Change plan or seats")
                .saying("You see the price before anything changes.");
        return form.serve(page, "Preview", () -> {
            UpdateSubscriptionRequest.Builder change = form.read(UpdateSubscriptionRequest.newBuilder());
            // Sending an unchanged plan would move the subscription to the catalog's present prices.
            if (change.getPlanId().equals(form.get("_present_plan"))) {
                change.clearPlanId();
            }
            return form.confirmed() ? update(change) : preview(change, plans);
        });
    }

    private HttpResponse preview(UpdateSubscriptionRequest.Builder change, List<Plan> plans) {
        var request = GetUpcomingInvoiceRequest.newBuilder()
                .putAllQuantities(change.getQuantitiesMap())
                .setProrationBehavior(change.getProrationBehavior());
        if (change.hasPlanId()) {
            request.setPlanId(change.getPlanId());
        }
        Block price = SubscriptionPage.upcoming(visit, request)
                .<Block>map(invoice -> new Section(
                        "Next invoice · " + visit.dates.day(invoice.getCreatedAt()),
                        InvoiceFragments.lines(visit, invoice)))
                .orElse(new Notice(Tone.INFO, "No invoice lies ahead, so nothing is charged now."));
        String plan = plans.stream()
                .filter(each -> each.getId().equals(form.get("plan_id")))
                .map(Plan::getName)
                .findFirst()
                .orElseThrow();
        String seats = SubscriptionPage.seats(change.getQuantitiesMap());
        return form.review(
                SubscriptionPages.step(visit, subscription, "Review the change")
                        .saying("To " + plan + (seats.isEmpty() ? "" : " with " + seats) + ". Nothing has changed yet.")
                        .add(price),
                "Confirm change");
    }

    private HttpResponse paymentMethod() {
        form.preset("payment_method_id", subscription.getPaymentMethod().getId())
                .add(CustomerFragments.cardChoice(visit, subscription.getCustomerId())
                        .needed());
        return serve("Change payment method", "Later invoices are charged to it.");
    }

    private HttpResponse collection() {
        CollectionFields.addFor(form, subscription, "Each invoice is charged as it is issued.");
        if (visit.can("customers:read")) {
            form.preset("payment_method_id", subscription.getPaymentMethod().getId());
            Field card = CustomerFragments.cardChoice(visit, subscription.getCustomerId());
            form.add(
                    card.options().isEmpty()
                            ? new Part.Warning(
                                    "This customer has no payment method yet. Add one on the customer's page first.",
                                    CollectionFields.CHARGED)
                            : card.when(CollectionFields.CHARGED));
        }
        return serve("Change how it is paid", "Invoices that are already issued keep their terms.");
    }

    private HttpResponse fee() {
        form.add(
                MONEY.field("amount", "Recurring fee")
                        .half()
                        .hint("In " + subscription.getCurrency().toUpperCase(Locale.ROOT)
                                + ". Leave it blank for the plan's."),
                CHECKBOX.field("cover_fee", "The customer pays the processing fee"));
        return serve("Change fee", "The new fee starts with the next period.", "amount");
    }

    private HttpResponse cycle() {
        form.add(SubscriptionFragments.cycleFields());
        return serve(
                "Change billing cycle",
                "The new cycle starts with the next period, at the same fee for each cycle.",
                "billing_cycle.anchor_day");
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
        return form.serve(
                SubscriptionPages.step(visit, subscription, title).saying(effect),
                "Save",
                () -> update(form.read(UpdateSubscriptionRequest.newBuilder())
                        .setUpdateMask(Form.clearing(clearedIfBlank))));
    }

    private HttpResponse update(UpdateSubscriptionRequest.Builder change) {
        visit.rpcs
                .subscriptions()
                .updateSubscription(change.setId(subscription.getId()).build());
        return visit.done(Addresses.subscription(subscription.getId()), "Subscription updated.");
    }
}
