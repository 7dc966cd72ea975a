package dev.rondo.web.dashboard.subscriptions;

import static dev.rondo.web.kit.view.Field.Kind.MONEY;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;
import static dev.rondo.web.kit.view.Table.Column.extra;
import static dev.rondo.web.kit.view.Table.Column.number;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.Charge;
import dev.rondo.v1.CreateChargeRequest;
import dev.rondo.v1.DeleteChargeRequest;
import dev.rondo.v1.GetChargeRequest;
import dev.rondo.v1.ListChargesRequest;
import dev.rondo.v1.ListChargesResponse;
import dev.rondo.v1.Subscription;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import java.util.Locale;

/** One-off amounts that wait for a subscription's next invoice. */
final class ChargePages {
    private static final String WRITE = "subscriptions:write";

    private ChargePages() {}

    static void route(Routes routes) {
        routes.add(Addresses.subscription("{id}/charges/new"), WRITE, ChargePages::add);
        routes.add(Addresses.subscription("{id}/charges/{charge}/remove"), WRITE, ChargePages::remove);
    }

    static Table waiting(Visit visit, Subscription subscription) {
        var table = new Table(text("Description"), extra("Added"), number("Amount"), number(""));
        var request = ListChargesRequest.newBuilder()
                .setSubscriptionId(subscription.getId())
                .setLimit(100);
        ListChargesResponse page;
        do {
            page = visit.rpcs.charges().listCharges(request.build());
            for (Charge charge : page.getDataList()) {
                String remove = Addresses.subscription(subscription.getId() + "/charges/" + charge.getId() + "/remove");
                table.row(
                        charge.getDescription(),
                        visit.dates.day(charge.getCreatedAt()),
                        Amounts.money(charge.getAmount(), charge.getCurrency()),
                        visit.can(WRITE) ? Text.of("Remove").to(remove) : "");
            }
            request.setStartingAfter(page.getCursors().getNext());
        } while (page.getHasMore());
        return table;
    }

    private static HttpResponse add(Visit visit) {
        Subscription subscription = SubscriptionPages.load(visit);
        Form form = visit.form()
                .in(subscription.getCurrency())
                .add(
                        TEXT.field("description", "Description").needed().hint("Printed on the invoice."),
                        MONEY.field("amount", "Amount")
                                .needed()
                                .half()
                                .hint("In " + subscription.getCurrency().toUpperCase(Locale.ROOT) + "."));
        return form.serve(
                SubscriptionPages.step(visit, subscription, "Add charge")
                        .saying(
                                "It goes on the next invoice, and you can remove it until then. Coupons don't apply to it."),
                "Add charge",
                () -> {
                    visit.rpcs
                            .charges()
                            .createCharge(
                                    form.read(CreateChargeRequest.newBuilder().setSubscriptionId(subscription.getId()))
                                            .build());
                    return visit.done(Addresses.subscription(subscription.getId()), "Charge added.");
                });
    }

    private static HttpResponse remove(Visit visit) {
        Subscription subscription = SubscriptionPages.load(visit);
        String id = visit.request.path("charge");
        Page page = SubscriptionPages.step(visit, subscription, "Remove charge");
        // A form that is sent twice finds the charge gone, and must still reach the stored reply of its first sending.
        if (!visit.request.posts()) {
            Charge charge = visit.rpcs
                    .charges()
                    .getCharge(GetChargeRequest.newBuilder()
                            .setSubscriptionId(subscription.getId())
                            .setId(id)
                            .build());
            page.saying(Amounts.money(charge.getAmount(), charge.getCurrency()) + " for “" + charge.getDescription()
                    + "” will not be invoiced.");
        }
        return visit.form().destructive().serve(page, "Remove charge", () -> {
            visit.rpcs
                    .charges()
                    .deleteCharge(DeleteChargeRequest.newBuilder()
                            .setSubscriptionId(subscription.getId())
                            .setId(id)
                            .build());
            return visit.done(Addresses.subscription(subscription.getId()), "Charge removed.");
        });
    }
}
