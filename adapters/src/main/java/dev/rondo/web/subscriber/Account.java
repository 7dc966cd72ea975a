package dev.rondo.web.subscriber;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.GetPortalRequest;
import dev.rondo.v1.PaymentMethod;
import dev.rondo.v1.Portal;
import dev.rondo.v1.PortalInvoice;
import dev.rondo.v1.PortalServiceGrpc;
import dev.rondo.v1.PortalSubscription;
import dev.rondo.web.kit.Html;
import dev.rondo.web.kit.view.Link;
import dev.rondo.wire.ApiException;
import java.util.List;
import java.util.function.Function;

/** One request in the portal, with the account as it stands. */
final class Account {
    final Guest guest;
    final PortalServiceGrpc.PortalServiceBlockingStub rpcs;
    final Portal portal;

    Account(Guest guest) {
        this.guest = guest;
        this.rpcs = PortalServiceGrpc.newBlockingStub(guest.channel);
        this.portal = rpcs.getPortal(GetPortalRequest.getDefaultInstance());
        guest.speak(portal.getDetails().getLocale());
        guest.back = guest.link("portal", GuestRoutes.PORTAL);
        if (portal.hasReturnUrl()) {
            guest.header.add(new Link(guest.say("back.to", guest.merchant.getName()), portal.getReturnUrl()));
        }
        guest.header.add(guest.link("portal.sign_out", EntryPages.SIGN_OUT));
    }

    /** The subscription whose id is in the address. */
    PortalSubscription subscription() {
        return own(portal.getSubscriptionsList(), it -> it.getSubscription().getId());
    }

    /** The card whose id is in the address. */
    PaymentMethod card() {
        return own(portal.getPaymentMethodsList(), PaymentMethod::getId);
    }

    <T> T own(List<T> all, Function<T, String> id) {
        return all.stream()
                .filter(it -> id.apply(it).equals(guest.request.path("id")))
                .findFirst()
                .orElseThrow(() -> ApiException.notFound("page", "address"));
    }

    /** An invoice's page, with a way back here. */
    String pageOf(PortalInvoice invoice) {
        return guest.local(invoice.getUrl()) + "?from=portal";
    }

    static HttpResponse done() {
        return Html.redirect(GuestRoutes.PORTAL + "?done=yes");
    }
}
