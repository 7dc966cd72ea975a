package dev.rondo.web.dashboard.subscribers;

import static dev.rondo.web.kit.view.Field.Kind.SELECT;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;
import static dev.rondo.web.kit.view.Table.Column.extra;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.CheckoutSession;
import dev.rondo.v1.Consent;
import dev.rondo.v1.CreatePaymentLinkRequest;
import dev.rondo.v1.CreatePortalSessionRequest;
import dev.rondo.v1.GetCheckoutSessionRequest;
import dev.rondo.v1.GetPaymentLinkRequest;
import dev.rondo.v1.GetPlanRequest;
import dev.rondo.v1.ListCheckoutSessionsRequest;
import dev.rondo.v1.ListPaymentLinksRequest;
import dev.rondo.v1.ListPlansRequest;
import dev.rondo.v1.PaymentLink;
import dev.rondo.v1.Plan;
import dev.rondo.v1.UpdatePaymentLinkRequest;
import dev.rondo.web.dashboard.fragments.Lists;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Block.Secret;
import dev.rondo.web.kit.view.Block.Section;
import dev.rondo.web.kit.view.Facts;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;
import java.util.List;
import java.util.function.Supplier;

/** Payment links, the checkouts that came of them, and the links that are made for one customer. */
public final class CheckoutLinkPages {
    private static final String PATH = Addresses.PAYMENT_LINKS;
    private static final String CHECKOUTS = Addresses.CHECKOUTS;
    private static final String WRITE = "catalog:write";

    private CheckoutLinkPages() {}

    public static void route(Routes routes) {
        routes.add(PATH, "catalog:read", CheckoutLinkPages::list);
        routes.add(PATH + "/new", WRITE, CheckoutLinkPages::create);
        routes.add(PATH + "/{id}", "catalog:read", CheckoutLinkPages::show);
        routes.add(PATH + "/{id}/switch", WRITE, CheckoutLinkPages::toggle);
        routes.add(CHECKOUTS, "subscriptions:read", CheckoutLinkPages::checkouts);
        routes.add(CHECKOUTS + "/{id}", "subscriptions:read", CheckoutLinkPages::checkout);
        routes.add(Addresses.customer("{id}/portal"), "customers:write", CheckoutLinkPages::portalLink);
    }

    private static HttpResponse list(Visit visit) {
        var found = visit.rpcs
                .checkout()
                .listPaymentLinks(
                        Lists.page(visit, ListPaymentLinksRequest.newBuilder()).build());
        var table = new Table(text("Plan"), text("Status"), extra("Created"))
                .paged(Lists.neighbours(visit, found.getCursors()));
        for (PaymentLink link : found.getDataList()) {
            Plan plan = plan(visit, link);
            table.row(
                    Text.of(plan.getName()).over(Labels.price(plan)).to(PATH + "/" + link.getId()),
                    Labels.badge(link.getActive(), "Off"),
                    visit.dates.day(link.getCreatedAt()));
        }
        List<Link> create = visit.ifAllowed(WRITE, new Link("New payment link", PATH + "/new", true));
        return visit.show(new Page("Payment links")
                .offering(visit.ifAllowed("subscriptions:read", new Link("Checkouts", CHECKOUTS)))
                .offering(create)
                .add(table.or(new Empty(
                        "No payment links yet",
                        "Put one on your site or in a message. Whoever follows it can subscribe by themselves.",
                        create))));
    }

    private static HttpResponse create(Visit visit) {
        var page = new Page("New payment link").under("Payment links", PATH);
        List<Option> plans = Lists.plans(visit, ListPlansRequest.newBuilder().setActive(true)).stream()
                .map(plan -> new Option(plan.getId(), plan.getName() + " · " + Labels.price(plan)))
                .toList();
        if (plans.isEmpty()) {
            return visit.show(page.add(new Empty(
                    "No plan to sell",
                    "Create a plan first.",
                    List.of(new Link("New plan", Addresses.PLANS + "/new", true)))));
        }
        Form form = visit.form()
                .preset("plan_id", visit.request.query("plan"))
                .add(
                        SELECT.field("plan_id", "Plan").needed().of(plans),
                        TEXT.field("success_url", "Afterwards go to")
                                .hint("A page of yours. Without one, the subscriber sees a page that thanks them."));
        return form.serve(
                page,
                "Create payment link",
                () -> visit.done(
                        PATH + "/"
                                + visit.rpcs
                                        .checkout()
                                        .createPaymentLink(form.read(CreatePaymentLinkRequest.newBuilder())
                                                .build())
                                        .getId(),
                        "Payment link created."));
    }

    private static HttpResponse show(Visit visit) {
        PaymentLink link = load(visit);
        Plan plan = plan(visit, link);
        return visit.show(new Page("Payment link for " + plan.getName())
                .under("Payment links", PATH)
                .marked(Labels.badge(link.getActive(), "Off"))
                .offering(visit.ifAllowed(
                        WRITE,
                        new Link(link.getActive() ? "Switch off" : "Switch on", PATH + "/" + link.getId() + "/switch")))
                .offering(List.of(new Link("Open", link.getUrl(), true)))
                .add(new Secret(link.getUrl()))
                .add(new Facts()
                        .add("Plan", Text.of(Labels.price(plan)).to(Addresses.PLANS + "/" + plan.getId()))
                        .add("Afterwards", link.getSuccessUrl())
                        .add("Id", Text.code(link.getId()))));
    }

    private static HttpResponse toggle(Visit visit) {
        PaymentLink link = load(visit);
        String address = PATH + "/" + link.getId();
        String verb = link.getActive() ? "Switch off" : "Switch on";
        Form form = visit.form().remember("_active", Boolean.toString(!link.getActive()));
        return form.serve(
                new Page(verb + " the link")
                        .under("Payment link", address)
                        .saying("A link that is off takes no new visitors. Subscriptions are not touched."),
                verb,
                () -> {
                    visit.rpcs
                            .checkout()
                            .updatePaymentLink(UpdatePaymentLinkRequest.newBuilder()
                                    .setId(link.getId())
                                    .setActive(Boolean.parseBoolean(form.get("_active")))
                                    .build());
                    return visit.done(address, "Saved.");
                });
    }

    private static HttpResponse checkouts(Visit visit) {
        var found = visit.rpcs
                .checkout()
                .listCheckoutSessions(Lists.page(visit, ListCheckoutSessionsRequest.newBuilder())
                        .setSubscriptionId(visit.request.query("subscription"))
                        .build());
        var table = new Table(text("Visitor"), text("Status"), extra("Begun"))
                .paged(Lists.neighbours(visit, found.getCursors()));
        found.getDataList()
                .forEach(it -> table.row(
                        (it.hasCustomerId()
                                        ? visit.customer(it.getCustomerId())
                                        : Text.of(it.hasEmail() ? it.getEmail() : "No details yet"))
                                .to(CHECKOUTS + "/" + it.getId()),
                        badge(it),
                        visit.dates.minute(it.getCreatedAt())));
        return visit.show(new Page("Checkouts")
                .add(table.or(Lists.empty(
                        visit, new Empty("No checkouts yet", "Each visitor of a payment link gets one.", List.of())))));
    }

    private static HttpResponse checkout(Visit visit) {
        CheckoutSession checkout = visit.rpcs
                .checkout()
                .getCheckoutSession(
                        GetCheckoutSessionRequest.newBuilder().setId(visit.id()).build());
        Consent consent = checkout.getConsent();
        return visit.show(new Page("Checkout")
                .under("Checkouts", CHECKOUTS)
                .marked(badge(checkout))
                .add(new Facts()
                        .add(
                                "Customer",
                                checkout.hasCustomerId()
                                        ? visit.customerLink(checkout.getCustomerId())
                                        : checkout.getEmail())
                        .add(
                                "Subscription",
                                checkout.hasSubscriptionId()
                                        ? Text.of("View subscription")
                                                .to(Addresses.subscription(checkout.getSubscriptionId()))
                                        : "")
                        .add("Coupon", checkout.getCouponCode())
                        .add("Begun", visit.dates.minute(checkout.getCreatedAt())))
                .add(new Section(
                        "Consent",
                        checkout.hasConsent()
                                ? new Facts()
                                        .add("Terms", consent.getTerms())
                                        .add("Given", visit.dates.minute(consent.getGivenAt()))
                                        .add("From", consent.getIpAddress())
                                : new Empty("The visitor has not agreed to anything."))));
    }

    private static HttpResponse portalLink(Visit visit) {
        String customer = Addresses.customer(visit.id());
        Supplier<Page> page = () -> new Page("Portal link")
                .under(visit.customer(visit.id()).value(), customer)
                .saying("It opens this customer's portal once, within five minutes.");
        return visit.form().serve(page.get(), "Make a link", () -> {
            String url = visit.rpcs
                    .customerLinks()
                    .createPortalSession(CreatePortalSessionRequest.newBuilder()
                            .setCustomerId(visit.id())
                            .build())
                    .getUrl();
            return visit.show(
                    page.get().offering(List.of(new Link("Open", url, true))).add(new Secret(url)));
        });
    }

    private static Text badge(CheckoutSession checkout) {
        return Text.badge(
                Labels.of(checkout.getStatus()),
                checkout.getStatus() == CheckoutSession.Status.STATUS_COMPLETED
                        ? Tone.GOOD
                        : checkout.hasUrl() ? Tone.INFO : Tone.NEUTRAL);
    }

    private static PaymentLink load(Visit visit) {
        return visit.rpcs
                .checkout()
                .getPaymentLink(
                        GetPaymentLinkRequest.newBuilder().setId(visit.id()).build());
    }

    private static Plan plan(Visit visit, PaymentLink link) {
        return visit.rpcs
                .plans()
                .getPlan(GetPlanRequest.newBuilder().setId(link.getPlanId()).build());
    }
}
