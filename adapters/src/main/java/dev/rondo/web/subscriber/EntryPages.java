package dev.rondo.web.subscriber;

import static dev.rondo.web.kit.view.Field.Kind.EMAIL;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.EnterPortalRequest;
import dev.rondo.v1.LeavePortalRequest;
import dev.rondo.v1.PortalServiceGrpc;
import dev.rondo.v1.RequestPortalLinkRequest;
import dev.rondo.v1.SignInToken;
import dev.rondo.v1.StorefrontServiceGrpc;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Html;
import dev.rondo.web.kit.view.Block.Notice;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Tone;
import dev.rondo.wire.Times;
import java.time.Duration;
import java.time.Instant;

/** The ways into the portal, and out of it. */
final class EntryPages {
    static final String SIGN_IN = GuestRoutes.PORTAL + "/sign-in/";
    static final String SIGN_OUT = GuestRoutes.PORTAL + "/sign-out";

    private static final Duration MERCHANT_REMEMBERED = Duration.ofDays(90);

    private EntryPages() {}

    static void route(GuestRoutes routes) {
        routes.linked(GuestRoutes.PORTAL + "/enter/{token}", EntryPages::enter);
        routes.linked(
                GuestRoutes.PORTAL + "/open/{token}",
                guest -> guest.serve(
                        guest.form(),
                        new Page(guest.say("portal.open")).saying(guest.say("portal.open.text")),
                        guest.say("continue"),
                        () -> enter(guest)));
        routes.linked(SIGN_IN + "{token}", EntryPages::askForLink);
        routes.signedIn(SIGN_OUT, EntryPages::signOut);
    }

    private static HttpResponse enter(Guest guest) {
        SignInToken session =
                PortalServiceGrpc.newBlockingStub(guest.channel).enterPortal(EnterPortalRequest.getDefaultInstance());
        var context = guest.request.context();
        GuestRoutes.SESSION.write(
                context, session.getToken(), Duration.between(Instant.now(), Times.instant(session.getExpiresAt())));
        String signIn = guest.merchant.getPortalUrl();
        GuestRoutes.SIGN_IN.write(context, signIn.substring(signIn.lastIndexOf('/') + 1), MERCHANT_REMEMBERED);
        return Html.redirect(GuestRoutes.PORTAL);
    }

    private static HttpResponse askForLink(Guest guest) {
        var page = new Page(guest.say("link.manage"));
        if (!guest.merchant.hasPortalUrl()) {
            return guest.show(page.saying(guest.say("problem.emails_disabled")));
        }
        if (!guest.request.query("sent").isEmpty()) {
            return guest.show(page.add(new Notice(Tone.GOOD, guest.say("portal.sign_in.sent"))));
        }
        Form form = guest.form()
                .add(EMAIL.field("email", guest.say("field.email"))
                        .filledAs("email")
                        .needed());
        return guest.serve(
                form, page.saying(guest.say("portal.sign_in.text")), guest.say("portal.sign_in.button"), () -> {
                    StorefrontServiceGrpc.newBlockingStub(guest.channel)
                            .requestPortalLink(form.read(RequestPortalLinkRequest.newBuilder())
                                    .build());
                    return Html.redirect(guest.request.with("sent", "yes"));
                });
    }

    private static HttpResponse signOut(Account account) {
        Guest guest = account.guest;
        return guest.serve(guest.form(), new Page(guest.say("portal.sign_out")), guest.say("portal.sign_out"), () -> {
            account.rpcs.leavePortal(LeavePortalRequest.getDefaultInstance());
            GuestRoutes.SESSION.clear(guest.request.context());
            guest.header.clear();
            guest.back = null;
            return guest.show(new Page(guest.say("portal.signed_out")));
        });
    }
}
