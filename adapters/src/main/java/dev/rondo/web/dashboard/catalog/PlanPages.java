package dev.rondo.web.dashboard.catalog;

import static dev.rondo.web.kit.view.Table.Column.extra;
import static dev.rondo.web.kit.view.Table.Column.number;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.google.protobuf.FieldMask;
import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.Component;
import dev.rondo.v1.CreatePlanRequest;
import dev.rondo.v1.GetPlanRequest;
import dev.rondo.v1.ListPlansRequest;
import dev.rondo.v1.Plan;
import dev.rondo.v1.PricingTier;
import dev.rondo.v1.TaxBehavior;
import dev.rondo.v1.UpdatePlanRequest;
import dev.rondo.web.dashboard.fragments.Lists;
import dev.rondo.web.dashboard.fragments.SubscriptionFragments;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block.Columns;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Block.Section;
import dev.rondo.web.kit.view.Block.Tabs;
import dev.rondo.web.kit.view.Facts;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Collectors;

/** Plans: listing, creating, editing and archiving them. */
public final class PlanPages {
    private static final String PATH = Addresses.PLANS;
    private static final String WRITE = "catalog:write";

    private PlanPages() {}

    public static void route(Routes routes) {
        routes.add(PATH, "catalog:read", PlanPages::list);
        routes.add(PATH + "/new", WRITE, PlanPages::create);
        routes.add(PATH + "/{id}", "catalog:read", PlanPages::show);
        routes.add(PATH + "/{id}/edit", WRITE, PlanPages::edit);
        routes.add(PATH + "/{id}/archive", WRITE, visit -> offer(visit, false));
        routes.add(PATH + "/{id}/restore", WRITE, visit -> offer(visit, true));
    }

    private static HttpResponse list(Visit visit) {
        var request = Lists.page(visit, ListPlansRequest.newBuilder()).setSearch(visit.request.query("q"));
        if (!visit.request.query("status").isEmpty()) {
            request.setActive(visit.request.query("status").equals("active"));
        }
        var found = visit.rpcs.plans().listPlans(request.build());
        var table = new Table(text("Plan"), extra("Status"), extra("Trial"), number("Price"))
                .paged(Lists.neighbours(visit, found.getCursors()));
        for (Plan plan : found.getDataList()) {
            String components = plan.getComponentsList().stream()
                    .map(component -> "+ " + component.getCode())
                    .collect(Collectors.joining(" "));
            table.row(
                    Text.of(plan.getName()).over(plan.getPlanCode()).to(path(plan)),
                    Labels.badge(plan.getActive(), "Archived"),
                    plan.getTrialDays() == 0 ? "—" : Labels.plural(plan.getTrialDays(), "day"),
                    Text.of(Labels.price(plan)).over(components));
        }
        List<Link> create = visit.ifAllowed(WRITE, new Link("New plan", PATH + "/new", true));
        return visit.show(new Page("Plans")
                .offering(create)
                .add(new Tabs(
                        "Status",
                        List.of(
                                Lists.tab(visit, "All", "status", ""),
                                Lists.tab(visit, "Active", "status", "active"),
                                Lists.tab(visit, "Archived", "status", "archived"))))
                .add(Lists.search(visit, "Search plans"))
                .add(table.or(Lists.empty(
                        visit,
                        new Empty(
                                "No plans yet",
                                "A plan says what is charged, and how often. Create one to start selling.",
                                create)))));
    }

    private static HttpResponse show(Visit visit) {
        Plan plan = load(visit);
        String currency = plan.getCurrency();
        var prices = new Table(text("Item"), number("Price"));
        for (PricingTier fee : plan.getPricingTiersList()) {
            prices.row(
                    fee.getName(),
                    fee.getType() == PricingTier.Type.TYPE_RECURRING
                            ? Labels.price(fee.getAmount(), currency, plan.getBillingCycle())
                            : Amounts.money(fee.getAmount(), currency) + " once");
        }
        plan.getComponentsList()
                .forEach(component -> prices.row(
                        Text.of(
                                        component.hasName()
                                                ? component.getName() + " (" + component.getCode() + ")"
                                                : component.getCode())
                                .over(terms(component)),
                        rates(component, currency)));
        var products = new Table(text("Product"), text("SKU"), number("Quantity"));
        plan.getProductsList()
                .forEach(product -> products.row(product.getName(), product.getSku(), product.getQuantity()));
        var facts = new Facts()
                .add("Code", Text.code(plan.getPlanCode()))
                .add("Description", plan.getDescription())
                .add("Trial", plan.getTrialDays() == 0 ? "None" : Labels.plural(plan.getTrialDays(), "day"))
                .add(
                        "If a trial ends without a card",
                        plan.getTrialDays() == 0 ? "" : SubscriptionFragments.trialEnd(plan.getTrialEndWithoutCard()))
                .add(
                        "Runs",
                        plan.getBillingCycles() == 0
                                ? "Until canceled"
                                : Labels.plural(plan.getBillingCycles(), "cycle"))
                .add(
                        "Renews on",
                        plan.getBillingCycle().hasAnchorDay()
                                ? "Day " + plan.getBillingCycle().getAnchorDay() + " of the month"
                                : "")
                .add(
                        "Tax",
                        Text.of(
                                        plan.getTaxBehavior() == TaxBehavior.TAX_BEHAVIOR_INCLUSIVE
                                                ? "Included in its prices"
                                                : "Added to its prices")
                                .over("Tax code " + plan.getTaxCode()))
                .add("Created", visit.dates.day(plan.getCreatedAt()))
                .add("Id", Text.code(plan.getId()));
        return visit.show(new Page(plan.getName())
                .under("Plans", PATH)
                .marked(Labels.badge(plan.getActive(), "Archived"))
                .saying(Labels.price(plan))
                .offering(visit.ifAllowed(
                        "subscriptions:read",
                        new Link("Subscribers", Addresses.SUBSCRIPTIONS + "?plan=" + plan.getId())))
                .offering(visit.ifAllowed(
                        WRITE,
                        plan.getActive()
                                ? new Link("Archive", path(plan) + "/archive")
                                : new Link("Restore", path(plan) + "/restore"),
                        new Link("Edit", path(plan) + "/edit", true)))
                .add(new Columns(
                        List.of(
                                new Section("Pricing", prices.or(new Empty("This plan is free."))),
                                new Section("Products", products.or(new Empty("This plan lists no products.")))),
                        List.of(new Section("Details", facts)))));
    }

    private static String terms(Component component) {
        return Labels.of(component.getType()) + " · " + Labels.of(component.getModel())
                + (component.getIncludedUnits() > 0
                        ? " · " + Amounts.count(component.getIncludedUnits()) + " free"
                        : "");
    }

    private static String rates(Component component, String currency) {
        if (component.getTiersCount() == 0) {
            return Amounts.money(new BigDecimal(component.getUnitAmount()), currency)
                    + (component.hasPackageSize() ? " per " + Amounts.count(component.getPackageSize()) : " each");
        }
        return component.getTiersList().stream()
                .map(tier -> (tier.hasUpTo() ? "Up to " + Amounts.count(tier.getUpTo()) : "Beyond") + ": "
                        + Amounts.money(new BigDecimal(tier.getUnitAmount()), currency) + " each"
                        + (tier.getFlatAmount() > 0 ? " + " + Amounts.money(tier.getFlatAmount(), currency) : ""))
                .collect(Collectors.joining("\n"));
    }

    private static HttpResponse create(Visit visit) {
        Form form = PlanForm.of(visit.form().preset("billing_cycle.interval_count", "1"), "");
        return form.serve(
                new Page("New plan").under("Plans", PATH),
                "Create plan",
                () -> visit.done(
                        path(visit.rpcs
                                .catalog()
                                .createPlan(form.read(CreatePlanRequest.newBuilder())
                                        .build())),
                        "Plan created."));
    }

    private static HttpResponse edit(Visit visit) {
        Plan plan = load(visit);
        Form form = PlanForm.of(
                visit.form()
                        .from(
                                PlanForm.hasOwnFees(plan)
                                        ? plan
                                        : plan.toBuilder().clearPricingTiers().build()),
                plan.getCurrency());
        return form.serve(
                new Page("Edit plan")
                        .under(plan.getName(), path(plan))
                        .saying(
                                "Present subscribers keep the terms they have, until you move them to the latest prices."),
                "Save",
                () -> {
                    FieldMask mask = Form.clearing(
                            "description",
                            "one_time_amount",
                            "billing_cycles",
                            "trial_days",
                            "products",
                            "pricing_tiers",
                            "components");
                    visit.rpcs
                            .catalog()
                            .updatePlan(form.read(UpdatePlanRequest.newBuilder().setTaxCode("standard"))
                                    .setId(plan.getId())
                                    .setUpdateMask(mask)
                                    .build());
                    return visit.done(path(plan), "Plan saved.");
                });
    }

    private static HttpResponse offer(Visit visit, boolean active) {
        Plan plan = load(visit);
        String title = active ? "Restore plan" : "Archive plan";
        return visit.form()
                .serve(
                        new Page(title)
                                .under(plan.getName(), path(plan))
                                .saying(
                                        active
                                                ? "It takes new subscribers again."
                                                : "It takes no new subscribers. Those it has go on as before."),
                        title,
                        () -> {
                            visit.rpcs
                                    .catalog()
                                    .updatePlan(UpdatePlanRequest.newBuilder()
                                            .setId(plan.getId())
                                            .setActive(active)
                                            .build());
                            return visit.done(path(plan), active ? "Plan restored." : "Plan archived.");
                        });
    }

    private static Plan load(Visit visit) {
        return visit.rpcs
                .plans()
                .getPlan(GetPlanRequest.newBuilder().setId(visit.id()).build());
    }

    private static String path(Plan plan) {
        return PATH + "/" + plan.getId();
    }
}
