package dev.rondo.web.subscriber;

import static dev.rondo.web.kit.view.Table.Column.number;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.Component;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.ListPortalInvoicesRequest;
import dev.rondo.v1.Payment;
import dev.rondo.v1.PaymentMethod;
import dev.rondo.v1.Portal;
import dev.rondo.v1.PortalInvoice;
import dev.rondo.v1.PortalSubscription;
import dev.rondo.v1.Subscription;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Block.Notice;
import dev.rondo.web.kit.view.Block.Section;
import dev.rondo.web.kit.view.Facts;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** The portal's first page, and its list of invoices. */
final class AccountPage {
    private static final String INVOICES = GuestRoutes.PORTAL + "/invoices";
    private static final int LATEST = 5;
    private static final int A_PAGE = 25;

    private final Account account;
    private final Guest guest;
    private final Portal portal;

    private AccountPage(Account account) {
        this.account = account;
        this.guest = account.guest;
        this.portal = account.portal;
    }

    static void route(GuestRoutes routes) {
        routes.signedIn(GuestRoutes.PORTAL, account -> new AccountPage(account).overview());
        routes.signedIn(INVOICES, account -> new AccountPage(account).allInvoices());
    }

    private HttpResponse overview() {
        guest.back = null;
        var page = new Page(guest.say("portal"));

        var open = account.rpcs.listPortalInvoices(ListPortalInvoicesRequest.newBuilder()
                .setOpen(true)
                .setLimit(A_PAGE)
                .build());
        boolean declined = open.getDataList().stream()
                .anyMatch(it -> Bills.lastPaymentIs(it.getInvoice(), Payment.Status.STATUS_DECLINED));
        if (!guest.request.query("done").isEmpty()) {
            page.add(
                    declined
                            ? new Notice(Tone.WARNING, guest.say("portal.done.unpaid"))
                            : new Notice(Tone.GOOD, guest.say("portal.done")));
        } else if (declined) {
            page.add(new Notice(Tone.WARNING, guest.say("portal.unpaid")));
        }
        if (open.getDataCount() > 0) {
            page.add(new Section(guest.say("portal.to_pay"), toPay(open.getDataList())));
        }
        if (portal.getSubscriptionsCount() == 0) {
            page.add(new Empty(guest.say("portal.none")));
        }
        portal.getSubscriptionsList().forEach(it -> addSubscription(page, it));
        boolean cards = portal.getSettings().getUpdatePaymentMethods();
        page.add(new Section(
                guest.say("portal.cards"),
                cards ? List.of(guest.link("card.add", AccountForms.CARDS + "new")) : List.of(),
                cards(cards).or(new Empty(guest.say("portal.cards.none")))));

        Facts details = DetailsFields.facts(guest, portal.getEmail(), portal.getDetails());
        portal.getCreditBalanceMap()
                .forEach((currency, amount) -> details.add(
                        guest.say("portal.credit"), amount == 0 ? "" : guest.voice.money(amount, currency)));
        page.add(new Section(
                guest.say("portal.details"),
                portal.getSettings().getUpdateDetails() ? List.of(guest.link("edit", AccountForms.DETAILS)) : List.of(),
                details));
        if (portal.getTaxIdUnconfirmed()) {
            page.add(new Notice(Tone.INFO, guest.say("tax_id.unconfirmed")));
        }
        var latest = account.rpcs.listPortalInvoices(
                ListPortalInvoicesRequest.newBuilder().setLimit(LATEST).build());
        return guest.show(page.add(new Section(
                guest.say("portal.invoices"),
                latest.getHasMore() ? List.of(guest.link("portal.invoices.all", INVOICES)) : List.of(),
                invoices(latest.getDataList()))));
    }

    private HttpResponse allInvoices() {
        var found = account.rpcs.listPortalInvoices(ListPortalInvoicesRequest.newBuilder()
                .setLimit(A_PAGE)
                .setStartingAfter(guest.request.query("after"))
                .setEndingBefore(guest.request.query("before"))
                .build());
        List<Link> neighbours = new ArrayList<>();
        if (found.getCursors().hasPrevious()) {
            neighbours.add(guest.link(
                    "portal.newer",
                    guest.request.with("before", found.getCursors().getPrevious())));
        }
        if (found.getCursors().hasNext()) {
            neighbours.add(guest.link(
                    "portal.older",
                    guest.request.with("after", found.getCursors().getNext())));
        }
        return guest.show(new Page(guest.say("portal.invoices"))
                .add(invoices(found.getDataList()))
                .add(new Empty("", "", neighbours)));
    }

    private void addSubscription(Page page, PortalSubscription own) {
        Subscription subscription = own.getSubscription();
        var facts = new Facts().add(guest.say("state"), status(subscription));
        if (own.hasUpcomingInvoice()) {
            Invoice next = own.getUpcomingInvoice();
            facts.add(
                            guest.say("subscription.next"),
                            Text.of(guest.voice.money(next.getTotal(), next.getCurrency()))
                                    .over(guest.voice.day(next.getCreatedAt())))
                    .add(guest.say("subscription.billed"), guest.voice.every(subscription.getBillingCycle()));
        }
        if (own.hasUpcomingInvoice() && subscription.getCommitment().hasEndsAt()) {
            facts.add(
                    guest.say("subscription.committed"),
                    guest.voice.day(subscription.getCommitment().getEndsAt()));
        }
        for (Component component : own.getComponentsList()) {
            facts.add(
                    Bills.name(component),
                    component.getType() == Component.Type.TYPE_SEAT
                            ? guest.voice.number(subscription.getQuantitiesOrDefault(component.getCode(), 0))
                            : usage(own, component));
        }
        if (own.hasPendingPlanName()) {
            String seats = subscription.getPendingChange().getQuantitiesMap().entrySet().stream()
                    .map(it -> seatName(own, it.getKey()) + ": " + guest.voice.number(it.getValue()))
                    .collect(Collectors.joining(", "));
            facts.add(
                    guest.say("subscription.pending"),
                    Text.of(own.getPendingPlanName()).over(seats));
        }
        page.add(new Section(subscription.getPlan().getName(), facts));
        List<Link> actions = SubscriptionForms.offered(guest, own);
        if (!actions.isEmpty()) {
            page.add(new Empty("", "", actions));
        }
    }

    private static String seatName(PortalSubscription own, String code) {
        return own.getComponentsList().stream()
                .filter(it -> it.getCode().equals(code))
                .findFirst()
                .map(Bills::name)
                .orElse(Labels.sentence(code));
    }

    private Text usage(PortalSubscription own, Component meter) {
        BigDecimal used = own.getUsageList().stream()
                .filter(it -> it.getMeter().equals(meter.getCode()))
                .map(it -> new BigDecimal(it.getQuantity()))
                .reduce(BigDecimal.ZERO, BigDecimal::add);
        return Text.of(guest.say("subscription.used", guest.voice.language().number(used)))
                .over(Bills.rate(guest, meter, own.getSubscription().getCurrency()));
    }

    private Text status(Subscription subscription) {
        Text status = switch (subscription.getStatus()) {
            case SUBSCRIPTION_STATUS_ACTIVE -> Text.badge(guest.say("state.active"), Tone.GOOD);
            case SUBSCRIPTION_STATUS_TRIALING -> Text.badge(guest.say("state.trialing"), Tone.INFO);
            case SUBSCRIPTION_STATUS_PAST_DUE -> Text.badge(guest.say("state.past_due"), Tone.BAD);
            case SUBSCRIPTION_STATUS_PAUSED -> Text.badge(guest.say("state.paused"), Tone.WARNING);
            case SUBSCRIPTION_STATUS_PENDING_ACTIVATION ->
                Text.badge(guest.say("state.pending_activation"), Tone.NEUTRAL);
            default ->
                Text.badge(guest.say("state.ended"), Tone.NEUTRAL)
                        .over(subscription.hasEndDate() ? guest.voice.day(subscription.getEndDate()) : "");
        };
        return subscription.hasCancelAt() && status.detail().isEmpty()
                ? status.over(guest.say("subscription.ends", guest.voice.day(subscription.getCancelAt())))
                : status;
    }

    private Table toPay(List<PortalInvoice> open) {
        var table = new Table(
                text(guest.say("invoice")), number(guest.say("amount_due")), number(guest.say("portal.actions")));
        for (PortalInvoice own : open) {
            Invoice invoice = own.getInvoice();
            table.row(
                    label(own),
                    guest.voice.money(invoice.getAmountDue(), invoice.getCurrency()),
                    Bills.beingPaid(invoice)
                            ? Text.of(guest.say("portal.under_way")).to(account.pageOf(own))
                            : Text.of(guest.say("portal.pay")).to(INVOICES + "/" + invoice.getId() + "/pay"));
        }
        return table;
    }

    private Block invoices(List<PortalInvoice> all) {
        var table = new Table(text(guest.say("invoice")), text(guest.say("state")), number(guest.say("total")));
        all.forEach(own -> table.row(
                label(own),
                Bills.status(guest, own.getInvoice()),
                guest.voice.money(own.getInvoice().getTotal(), own.getInvoice().getCurrency())));
        return table.or(new Empty(guest.say("portal.invoices.none")));
    }

    private Text label(PortalInvoice own) {
        return Text.of(guest.say("invoice") + " " + own.getInvoice().getDocumentNumber())
                .over(guest.voice.day(own.getInvoice().getCreatedAt()))
                .to(account.pageOf(own));
    }

    private Table cards(boolean mayChange) {
        var table = new Table(
                text(guest.say("payment.card")), text(guest.say("state")), number(guest.say("portal.actions")));
        for (PaymentMethod card : portal.getPaymentMethodsList()) {
            String address = AccountForms.CARDS + card.getId();
            table.row(
                    Text.of(AccountForms.name(card))
                            .over(
                                    card.hasCardExpYear()
                                            ? guest.say(
                                                    "card.expires",
                                                    card.getCardExpMonth() + "/" + card.getCardExpYear())
                                            : ""),
                    card.getIsDefault()
                            ? Text.badge(guest.say("card.default"), Tone.GOOD)
                            : mayChange ? Text.of(guest.say("card.use")).to(address + "/use") : "",
                    mayChange ? Text.of(guest.say("card.remove")).to(address + "/remove") : "");
        }
        return table;
    }
}
