package dev.rondo.web.subscriber;

import static dev.rondo.web.kit.view.Field.Kind.EMAIL;
import static dev.rondo.web.kit.view.Field.Kind.LINES;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.RequestCancellationRequest;
import dev.rondo.v1.RequestReceipt;
import dev.rondo.v1.StorefrontServiceGrpc;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.view.Block.Notice;
import dev.rondo.web.kit.view.Facts;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Tone;

/** The forms for cancelling and withdrawing, which need no login. Their answer is the same for any address. */
final class RequestPages {
    static final String WITHDRAW = "/withdraw";

    private RequestPages() {}

    static void route(GuestRoutes routes) {
        routes.linked(GuestRoutes.PORTAL + "/cancel/{token}", guest -> serve(guest, false));
        routes.linked(GuestRoutes.PORTAL + "/cancel/{token}" + WITHDRAW, guest -> serve(guest, true));
    }

    private static HttpResponse serve(Guest guest, boolean withdrawal) {
        String kind = withdrawal ? "request.withdrawal" : "request.cancellation";
        var page = new Page(guest.say(kind));
        if (!guest.merchant.hasCancellationUrl()) {
            return guest.show(page.saying(guest.say("problem.emails_disabled")));
        }
        Form form = guest.form()
                .add(
                        TEXT.field("name", guest.say("field.name"))
                                .filledAs("name")
                                .needed(),
                        EMAIL.field("email", guest.say("field.email"))
                                .filledAs("email")
                                .needed(),
                        TEXT.field("reference", guest.say("request.reference"))
                                .hint(guest.say("request.reference.hint")),
                        LINES.field("message", guest.say("request.message"))
                                .hint(withdrawal ? "" : guest.say("request.message.hint")));
        return guest.serve(form, page.saying(guest.say("request.text")), guest.say(kind + ".button"), () -> {
            RequestCancellationRequest request = form.read(RequestCancellationRequest.newBuilder())
                    .setWithdrawal(withdrawal)
                    .setLocale(guest.voice.tag())
                    .build();
            RequestReceipt receipt =
                    StorefrontServiceGrpc.newBlockingStub(guest.channel).requestCancellation(request);
            return guest.show(new Page(guest.say(kind))
                    .add(new Notice(Tone.GOOD, guest.say("request.received.text")))
                    .add(new Facts()
                            .add(guest.say("request.received"), guest.voice.moment(receipt.getReceivedAt()))
                            .add(guest.say("field.name"), request.getName())
                            .add(guest.say("field.email"), request.getEmail())
                            .add(guest.say("request.reference"), request.getReference())
                            .add(guest.say("request.message"), request.getMessage())));
        });
    }
}
