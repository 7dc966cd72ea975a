package dev.rondo.web.dashboard.subscriptions;

import static dev.rondo.v1.ProrationBehavior.PRORATION_BEHAVIOR_ALWAYS_INVOICE;
import static dev.rondo.v1.ProrationBehavior.PRORATION_BEHAVIOR_CREATE_PRORATIONS;
import static dev.rondo.v1.ProrationBehavior.PRORATION_BEHAVIOR_NEXT_PERIOD;
import static dev.rondo.v1.ProrationBehavior.PRORATION_BEHAVIOR_NONE;
import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_PENDING_ACTIVATION;
import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_TRIALING;
import static dev.rondo.web.kit.view.Field.Kind.CHECKBOX;
import static dev.rondo.web.kit.view.Field.Kind.MONEY;
import static dev.rondo.web.kit.view.Field.Kind.NUMBER;
import static dev.rondo.web.kit.view.Field.Kind.RADIOS;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.GetPlanRequest;
import dev.rondo.v1.ListPlansRequest;
import dev.rondo.v1.Plan;
import dev.rondo.v1.ProrationBehavior;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.SubscriptionStatus;
import dev.rondo.v1.UpdateSubscriptionRequest;
import dev.rondo.web.dashboard.fragments.Lists;
import dev.rondo.web.dashboard.fragments.SubscriptionFragments;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block.Notice;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Part.Group;
import dev.rondo.web.kit.view.Tone;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** Changes of a subscription's plan, seats, fee and cycle. Each is made only after its price has been shown. */
final class PriceChanges {
    private static final String OWN_CYCLE = "_own_cycle";
    private static final String DROP = "_drop_pending";

    /** Begins the name of a hidden field that holds what the field of the rest of the name first showed. */
    private static final String PRESENT = "_present_";

    private final Visit visit;
    private final Form form;
    private final Subscription subscription;

    private PriceChanges(Visit visit) {
        this.visit = visit;
        this.subscription = SubscriptionPages.load(visit);
        this.form = visit.form().in(subscription.getCurrency());
    }

    static void route(Routes routes) {
        SubscriptionPages.routeSteps(
                routes,
                PriceChanges::new,
                Map.of(
                        "change", PriceChanges::plan,
                        "latest-prices", PriceChanges::latestPrices,
                        "fee", PriceChanges::fee,
                        "cycle", PriceChanges::cycle));
    }

    /** Says so if the plan's fee in the catalog is no longer the one that the subscription took. */
    static Optional<Notice> priceNotice(Visit visit, Subscription subscription) {
        if (!visit.can("catalog:read")
                || SubscriptionFragments.ended(subscription)
                || subscription.hasPendingChange()) {
            return Optional.empty();
        }
        Plan today = visit.rpcs
                .plans()
                .getPlan(GetPlanRequest.newBuilder()
                        .setId(subscription.getPlan().getId())
                        .build());
        boolean same = today.getAmount() == subscription.getPlan().getAmount()
                || today.getAmount() == subscription.getAmount();
        return same
                ? Optional.empty()
                : Optional.of(new Notice(
                        Tone.INFO,
                        today.getName() + " costs " + Labels.price(today) + " today. This subscription keeps "
                                + SubscriptionFragments.price(subscription)
                                + " until you move it to the latest prices."));
    }

    private HttpResponse plan() {
        String present = subscription.getPlan().getId();
        List<Plan> plans = Lists.plans(visit, ListPlansRequest.newBuilder()).stream()
                .filter(plan -> plan.getId().equals(present)
                        || (plan.getActive() && plan.getCurrency().equals(subscription.getCurrency())))
                .toList();
        subscription
                .getQuantitiesMap()
                .forEach((code, seats) -> form.preset("quantities[" + code + "]", seats.toString())
                        .remember(PRESENT + "quantities[" + code + "]", seats.toString()));
        form.preset("plan_id", present)
                .remember(PRESENT + "plan_id", present)
                .add(PlanChoice.from(subscription, plans, this::inUse));
        if (subscription.hasPendingChange()) {
            form.add(CHECKBOX.field(DROP, "Drop the change that waits for the next period")
                    .hint("It is to " + SubscriptionPage.pending(subscription) + "."));
        }
        addProration(PRORATION_BEHAVIOR_CREATE_PRORATIONS);
        form.add(Group.of(
                        "Own terms",
                        "What is left blank follows the plan.",
                        MONEY.field("amount", "Recurring fee").half(),
                        NUMBER.field("billing_cycles", "Number of cycles")
                                .half()
                                .hint("In all; 0 for no limit."),
                        CHECKBOX.field(OWN_CYCLE, "It has a billing cycle of its own"),
                        Group.of("", "", SubscriptionFragments.cycleFields()).when(OWN_CYCLE, List.of("true")))
                .fold());
        return serve(step("Change plan or seats", "You see the price before anything changes."), change -> {
            if (form.get(DROP).isEmpty()) {
                leaveOutUnchanged(change);
            }
        });
    }

    /** As when the form was first shown, so that one that is sent twice has the same fields both times. */
    private boolean inUse(String seat) {
        String now = Long.toString(subscription.getQuantitiesOrDefault(seat, 0));
        return !visit.request
                .posted()
                .get(PRESENT + "quantities[" + seat + "]", now)
                .equals("0");
    }

    /** Naming the present plan or seats would undo a change of them that waits for the next period. */
    private void leaveOutUnchanged(UpdateSubscriptionRequest.Builder change) {
        if (change.getPlanId().equals(form.get(PRESENT + "plan_id"))) {
            change.clearPlanId();
        }
        Map.copyOf(change.getQuantitiesMap()).forEach((code, seats) -> {
            if (seats.toString().equals(form.get(PRESENT + "quantities[" + code + "]"))) {
                change.removeQuantities(code);
            }
        });
    }

    private HttpResponse latestPrices() {
        addProration(PRORATION_BEHAVIOR_NEXT_PERIOD);
        Page page = step(
                "Move to latest prices",
                "It takes the plan's fee, seat prices and usage prices of today, also in place of a fee of its own.");
        priceNotice(visit, subscription).ifPresent(page::add);
        return serve(page, change -> change.setLatestPrices(true));
    }

    private HttpResponse fee() {
        long kept = subscription.getPlan().getAmount();
        form.from(subscription)
                .add(MONEY.field("amount", "Recurring fee")
                        .needed()
                        .half()
                        .hint("The plan's was " + Amounts.money(kept, subscription.getCurrency())
                                + " when this subscription took it."));
        Page page = step("Change fee", "The new fee starts with the next period.");
        priceNotice(visit, subscription)
                .ifPresent(notice -> page.add(notice)
                        .offering(List.of(new Link(
                                "Move to latest prices",
                                Addresses.subscription(subscription.getId() + "/latest-prices")))));
        return serve(page, change -> {});
    }

    private HttpResponse cycle() {
        form.from(subscription).add(SubscriptionFragments.cycleFields());
        return serve(
                step(
                        "Change billing cycle",
                        "The new cycle starts with the next period, at the same fee for each cycle."),
                change -> {});
    }

    /** Before the first cycle there is nothing to settle, and so nothing to choose. */
    private void addProration(ProrationBehavior usual) {
        SubscriptionStatus status = subscription.getStatus();
        if (status == SUBSCRIPTION_STATUS_TRIALING || status == SUBSCRIPTION_STATUS_PENDING_ACTIVATION) {
            return;
        }
        form.preset("proration_behavior", usual.name())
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
    }

    private Page step(String title, String effect) {
        return SubscriptionPages.step(visit, subscription, title).saying(effect);
    }

    /** @param complete adds to the request what the form's fields don't say */
    private HttpResponse serve(Page page, Consumer<UpdateSubscriptionRequest.Builder> complete) {
        return form.serve(page, "Preview", () -> {
            var change = form.read(UpdateSubscriptionRequest.newBuilder());
            if (change.hasBillingCycle()) {
                change.setUpdateMask(Form.clearing("billing_cycle.anchor_day"));
            }
            complete.accept(change);
            return SubscriptionPages.reviewThenUpdate(visit, form, subscription, change);
        });
    }
}
