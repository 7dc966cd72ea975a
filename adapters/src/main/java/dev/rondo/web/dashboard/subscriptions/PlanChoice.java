package dev.rondo.web.dashboard.subscriptions;

import static dev.rondo.web.kit.view.Field.Kind.NUMBER;
import static dev.rondo.web.kit.view.Field.Kind.SELECT;

import dev.rondo.v1.Component;
import dev.rondo.v1.Plan;
import dev.rondo.v1.Subscription;
import dev.rondo.web.dashboard.fragments.SubscriptionFragments;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Field;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Part;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/** The fields that choose a plan, with a count for each kind of seat that the chosen one has. */
final class PlanChoice {
    private static final String PLAN = "plan_id";

    private PlanChoice() {}

    static Part[] among(List<Plan> plans) {
        return from(Subscription.getDefaultInstance(), plans, code -> false);
    }

    /** Seats that are in use keep their field under every plan, since a plan that lacks them needs them given up. */
    static Part[] from(Subscription subscription, List<Plan> plans, Predicate<String> inUse) {
        String present = subscription.getPlan().getId();
        List<Part> parts = new ArrayList<>();
        parts.add(SELECT.field(PLAN, "Plan")
                .needed()
                .of(plans.stream()
                        .map(plan -> new Option(
                                plan.getId(),
                                plan.getName() + " – "
                                        + (plan.getId().equals(present)
                                                ? SubscriptionFragments.price(subscription) + ", as now"
                                                : Labels.price(plan))))
                        .toList()));
        Set<String> codes = new TreeSet<>(subscription.getQuantitiesMap().keySet());
        plans.forEach(plan -> codes.addAll(seats(plan)));
        for (String code : codes) {
            boolean held = subscription.containsQuantities(code);
            Predicate<Plan> has =
                    plan -> plan.getId().equals(present) ? held : seats(plan).contains(code);
            Field count = NUMBER.field("quantities[" + code + "]", "Number of " + code)
                    .half();
            if (!inUse.test(code)) {
                parts.add(count.when(chosen(plans, has)));
            } else {
                parts.add(count);
                parts.add(new Part.Warning(
                        "This plan has no " + code + ". Set their number to 0 to give them up.",
                        chosen(plans, has.negate())));
            }
        }
        return parts.toArray(Part[]::new);
    }

    private static Part.Condition chosen(List<Plan> plans, Predicate<Plan> test) {
        return new Part.Condition(
                PLAN, plans.stream().filter(test).map(Plan::getId).toList());
    }

    private static List<String> seats(Plan plan) {
        return plan.getComponentsList().stream()
                .filter(component -> component.getType() == Component.Type.TYPE_SEAT)
                .map(Component::getCode)
                .toList();
    }
}
