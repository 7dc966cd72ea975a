package dev.rondo.web.subscriber;

import static dev.rondo.web.kit.view.Field.Kind.SELECT;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.AddPortalCardRequest;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.ListPortalInvoicesRequest;
import dev.rondo.v1.PayPortalInvoiceRequest;
import dev.rondo.v1.Payment;
import dev.rondo.v1.PaymentMethod;
import dev.rondo.v1.Portal;
import dev.rondo.v1.PortalInvoice;
import dev.rondo.v1.PortalSubscription;
import dev.rondo.v1.RemovePortalCardRequest;
import dev.rondo.v1.UpdatePortalDetailsRequest;
import dev.rondo.v1.UsePortalCardRequest;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Html;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Page;
import dev.rondo.wire.ApiException;
import io.grpc.Status.Code;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** The portal's forms for billing details, cards and open invoices. */
final class AccountForms {
    static final String DETAILS = GuestRoutes.PORTAL + "/details";
    static final String CARDS = GuestRoutes.PORTAL + "/cards/";

    private static final List<Option> LANGUAGES = List.of(
            new Option("en", "English"),
            new Option("de", "Deutsch"),
            new Option("fr", "Français"),
            new Option("es", "Español"));

    private AccountForms() {}

    static void route(GuestRoutes routes) {
        routes.signedIn(DETAILS, AccountForms::details);
        routes.signedIn(CARDS + "new", AccountForms::addCard);
        routes.signedIn(
                CARDS + "{id}/use",
                account -> onCard(
                        account,
                        "card.use",
                        id -> account.rpcs.usePortalCard(
                                UsePortalCardRequest.newBuilder().setId(id).build())));
        routes.signedIn(
                CARDS + "{id}/remove",
                account -> onCard(
                        account,
                        "card.remove",
                        id -> account.rpcs.removePortalCard(
                                RemovePortalCardRequest.newBuilder().setId(id).build())));
        routes.signedIn(GuestRoutes.PORTAL + "/invoices/{id}/pay", AccountForms::pay);
    }

    static String name(PaymentMethod card) {
        return Labels.card(card.getCardBrand(), card.getCardLastFour());
    }

    private static HttpResponse details(Account account) {
        Guest guest = account.guest;
        String spoken = guest.voice.language().locale().getLanguage();
        Form form = guest.form()
                .from(account.portal)
                .preset("_language", spoken)
                .add(DetailsFields.of(guest))
                .add(SELECT.field("_language", guest.say("field.locale")).half().of(LANGUAGES));
        return guest.serve(
                form,
                new Page(guest.say("portal.details")).saying(guest.say("portal.details.text")),
                guest.say("save"),
                () -> {
                    UpdatePortalDetailsRequest.Builder request = form.read(UpdatePortalDetailsRequest.newBuilder());
                    // A locale that is left alone keeps its region.
                    request.getDetailsBuilder()
                            .setLocale(form.get("_language").equals(spoken) ? "" : form.get("_language"));
                    account.rpcs.updatePortalDetails(request.build());
                    return Account.done();
                });
    }

    private static HttpResponse addCard(Account account) {
        Guest guest = account.guest;
        return guest.serve(
                guest.form(),
                new Page(guest.say("card.add")).saying(guest.say("card.add.text")),
                guest.say("continue"),
                () -> guest.follow(account.rpcs.addPortalCard(AddPortalCardRequest.getDefaultInstance())));
    }

    private static HttpResponse onCard(Account account, String key, Consumer<String> action) {
        Guest guest = account.guest;
        PaymentMethod card = account.card();
        return guest.serve(
                guest.form(), new Page(name(card)).saying(guest.say(key + ".text", name(card))), guest.say(key), () -> {
                    action.accept(card.getId());
                    return Account.done();
                });
    }

    /** With no card on file, the invoice's own page is the way to pay. */
    private static HttpResponse pay(Account account) {
        Guest guest = account.guest;
        List<PortalInvoice> open = account.rpcs
                .listPortalInvoices(ListPortalInvoicesRequest.newBuilder()
                        .setOpen(true)
                        .setLimit(100)
                        .build())
                .getDataList();
        if (guest.request.posts()
                && open.stream().noneMatch(it -> it.getInvoice().getId().equals(guest.request.path("id")))) {
            // The second of a double click finds it paid.
            return Html.redirect(GuestRoutes.PORTAL);
        }
        PortalInvoice own = account.own(open, it -> it.getInvoice().getId());
        Invoice invoice = own.getInvoice();
        Optional<PaymentMethod> card = cardFor(account.portal, invoice);
        if (card.isEmpty()) {
            return Html.redirect(account.pageOf(own));
        }
        var page = new Page(guest.say("invoice") + " " + invoice.getDocumentNumber())
                .offering(List.of(guest.link("portal.pay.other", account.pageOf(own))))
                .add(Bills.table(guest, invoice));
        return guest.serve(guest.form(), page, guest.say("portal.pay.saved", name(card.get())), () -> {
            Invoice after = account.rpcs
                    .payPortalInvoice(PayPortalInvoiceRequest.newBuilder()
                            .setId(invoice.getId())
                            .build())
                    .getInvoice();
            Payment payment = after.getPayments(after.getPaymentsCount() - 1);
            if (payment.getDeclineCode().equals("authentication_required")
                    || (payment.getStatus() != Payment.Status.STATUS_PAID && !payment.hasDeclineCode())) {
                return Html.redirect(account.pageOf(own));
            }
            if (payment.getStatus() != Payment.Status.STATUS_PAID) {
                throw new ApiException(
                        Code.FAILED_PRECONDITION,
                        payment.getStatus() == Payment.Status.STATUS_DECLINED ? "card_declined" : "payment_failed",
                        "It was not paid.");
            }
            return Account.done();
        });
    }

    /** The one that its subscription is charged to, or else the default. */
    private static Optional<PaymentMethod> cardFor(Portal portal, Invoice invoice) {
        Optional<String> named = portal.getSubscriptionsList().stream()
                .map(PortalSubscription::getSubscription)
                .filter(it -> it.getId().equals(invoice.getSubscriptionId())
                        && !it.getFollowsDefaultPaymentMethod()
                        && it.hasDefaultPaymentMethodId())
                .map(it -> it.getDefaultPaymentMethodId())
                .findFirst();
        return portal.getPaymentMethodsList().stream()
                .filter(card -> named.map(card.getId()::equals).orElse(card.getIsDefault()))
                .findFirst();
    }
}
