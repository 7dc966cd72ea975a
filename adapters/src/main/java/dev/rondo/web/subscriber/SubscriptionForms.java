package dev.rondo.web.subscriber;

import static dev.rondo.web.kit.view.Field.Kind.RADIOS;

import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.QueryParams;
import dev.rondo.v1.ActInPortalRequest;
import dev.rondo.v1.CollectionMethod;
import dev.rondo.v1.Component;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.MakePortalChangeRequest;
import dev.rondo.v1.Plan;
import dev.rondo.v1.PortalAction;
import dev.rondo.v1.PortalChange;
import dev.rondo.v1.PortalSubscription;
import dev.rondo.v1.PreviewPortalChangeRequest;
import dev.rondo.v1.Subscription;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Html;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Block.Notice;
import dev.rondo.web.kit.view.Block.Section;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Tone;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The portal's forms for a subscription. Each says what it will do before it does. */
final class SubscriptionForms {
    private static final String PATH = GuestRoutes.PORTAL + "/subscriptions/";

    private SubscriptionForms() {}

    static void route(GuestRoutes routes) {
        routes.signedIn(PATH + "{id}/change", SubscriptionForms::choosePlan);
        routes.signedIn(PATH + "{id}/change/{plan}", SubscriptionForms::change);
        for (PortalAction action : EnumSet.range(PortalAction.PORTAL_ACTION_PAUSE, PortalAction.PORTAL_ACTION_KEEP)) {
            routes.signedIn(PATH + "{id}/" + word(action), account -> act(account, action));
        }
    }

    static List<Link> offered(Guest guest, PortalSubscription own) {
        String address = PATH + own.getSubscription().getId() + "/";
        List<Link> links = new ArrayList<>();
        if (own.getPlansCount() > 0
                || (own.getMayChangeSeats()
                        && !Bills.ofType(own.getComponentsList(), Component.Type.TYPE_SEAT)
                                .isEmpty())) {
            links.add(guest.link("change", address + "change"));
        }
        own.getActionsList().forEach(action -> links.add(guest.link("action." + word(action), address + word(action))));
        return links;
    }

    private static HttpResponse act(Account account, PortalAction action) {
        Guest guest = account.guest;
        PortalSubscription own = account.subscription();
        if (!own.getActionsList().contains(action)) {
            return Html.redirect(GuestRoutes.PORTAL);
        }
        String key = "action." + word(action);
        var page = new Page(guest.say(key))
                .saying(guest.say(
                        key + ".text",
                        own.getSubscription().getPlan().getName(),
                        guest.voice.day(own.getCancellationTakesEffectAt())));
        if (action == PortalAction.PORTAL_ACTION_RESUME && own.hasInvoiceOnResuming()) {
            page.add(invoiceAhead(guest, own.getInvoiceOnResuming()));
        }
        Form form = action == PortalAction.PORTAL_ACTION_CANCEL ? guest.form().destructive() : guest.form();
        return guest.serve(form, page, guest.say(key), () -> {
            account.rpcs.actInPortal(ActInPortalRequest.newBuilder()
                    .setId(own.getSubscription().getId())
                    .setAction(action)
                    .build());
            return Account.done();
        });
    }

    private static HttpResponse choosePlan(Account account) {
        Guest guest = account.guest;
        PortalSubscription own = account.subscription();
        Subscription subscription = own.getSubscription();
        String address = PATH + subscription.getId() + "/change/";
        if (own.getPlansCount() == 0) {
            return Html.redirect(address + subscription.getPlan().getId());
        }
        List<Option> plans = new ArrayList<>(List.of(new Option(
                subscription.getPlan().getId(), subscription.getPlan().getName(), guest.say("change.current"))));
        own.getPlansList()
                .forEach(plan -> plans.add(new Option(plan.getId(), plan.getName(), Bills.price(guest, plan))));
        Form form = guest.form()
                .preset("plan_id", subscription.getPlan().getId())
                .add(RADIOS.field("plan_id", guest.say("change.plan")).needed().of(plans));
        return guest.serve(
                form,
                new Page(guest.say("change")),
                guest.say("continue"),
                () -> Html.redirect(address
                        + form.read(PreviewPortalChangeRequest.newBuilder()).getPlanId()));
    }

    /** Asks for the seats, if there are any to choose, and then shows the price. The seats travel in the query. */
    private static HttpResponse change(Account account) {
        Guest guest = account.guest;
        PortalSubscription own = account.subscription();
        Subscription subscription = own.getSubscription();
        String planId = guest.request.path("plan");
        Optional<Plan> other = own.getPlansList().stream()
                .filter(plan -> plan.getId().equals(planId))
                .findFirst();
        List<Component> seats = own.getMayChangeSeats()
                ? Bills.ofType(
                        other.map(Plan::getComponentsList).orElse(own.getComponentsList()), Component.Type.TYPE_SEAT)
                : List.of();
        var page = new Page(guest.say("change"))
                .saying(other.map(Plan::getName).orElse(subscription.getPlan().getName()));
        var change = PreviewPortalChangeRequest.newBuilder()
                .setId(subscription.getId())
                .setPlanId(planId);
        if (seats.stream()
                .allMatch(seat -> guest.request.query("seats." + seat.getCode()).matches("\\d{1,9}"))) {
            seats.forEach(seat -> change.putQuantities(
                    seat.getCode(), Long.parseLong(guest.request.query("seats." + seat.getCode()))));
            return review(account, page, change.build());
        }
        Form form = guest.form();
        DetailsFields.seats(guest, form, seats, subscription.getQuantitiesMap(), subscription.getCurrency());
        return guest.serve(form, page, guest.say("change.show"), () -> {
            account.rpcs.previewPortalChange(form.read(change).build());
            var query = QueryParams.builder();
            change.getQuantitiesMap().forEach((code, number) -> query.add("seats." + code, number.toString()));
            return Html.redirect(
                    guest.request.context().path() + "?" + query.build().toQueryString());
        });
    }

    private static HttpResponse review(Account account, Page page, PreviewPortalChangeRequest change) {
        Guest guest = account.guest;
        PortalChange priced = account.rpcs.previewPortalChange(change);
        if (!guest.request.query("changed").isEmpty()) {
            page.add(new Notice(Tone.WARNING, guest.say("problem.price_changed")));
        }
        page.add(new Empty(guest.say(priced.getImmediate() ? "change.now" : "change.later")));
        boolean onTerms =
                priced.getSubscription().getCollectionMethod() == CollectionMethod.COLLECTION_METHOD_SEND_INVOICE;
        priced.getTodayList()
                .forEach(invoice -> page.add(new Section(
                        guest.say(onTerms ? "change.invoiced" : "checkout.today"), Bills.table(guest, invoice))));
        if (priced.hasNext()) {
            page.add(invoiceAhead(guest, priced.getNext()));
        }
        Form form = guest.form()
                .remember(
                        "_shown", priced.getAmountDue() + " " + priced.getNext().getTotal());
        String button = priced.getAmountDue() == 0 || onTerms
                ? guest.say("change.confirm")
                : guest.say(
                        "change.confirm.pay",
                        guest.voice.money(
                                priced.getAmountDue(), priced.getSubscription().getCurrency()));
        return guest.serve(form, page, button, () -> {
            long[] shown = Shown.amounts(form.get("_shown"));
            if (priced.getAmountDue() > shown[0] || priced.getNext().getTotal() > shown[1]) {
                return Html.redirect(guest.request.with("changed", "price"));
            }
            account.rpcs.makePortalChange(MakePortalChangeRequest.newBuilder()
                    .setChange(change)
                    .setAmountDue(shown[0])
                    .setNextTotal(shown[1])
                    .build());
            return Account.done();
        });
    }

    private static Section invoiceAhead(Guest guest, Invoice invoice) {
        return new Section(
                guest.say("change.next", guest.voice.day(invoice.getCreatedAt())), Bills.table(guest, invoice));
    }

    private static String word(PortalAction action) {
        return action.name().substring("PORTAL_ACTION_".length()).toLowerCase(Locale.ROOT);
    }
}
