package dev.rondo.web.subscriber;

import static dev.rondo.web.kit.view.Field.Kind.RADIOS;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.GetTestPageRequest;
import dev.rondo.v1.SubmitTestPageRequest;
import dev.rondo.v1.TestPage;
import dev.rondo.v1.TestPageServiceGrpc;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Html;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Page;
import dev.rondo.wire.ApiException;
import io.grpc.StatusRuntimeException;

/** What stands in for a gateway's page for cards while a merchant uses the test gateway. It is for developers, and in English. */
final class TestGatewayPage {
    private TestGatewayPage() {}

    static void route(GuestRoutes routes) {
        routes.linked("/pay/test-gateway/{token}", TestGatewayPage::serve);
    }

    private static HttpResponse serve(Guest guest) {
        var gateway = TestPageServiceGrpc.newBlockingStub(guest.channel);
        TestPage asked = gateway.getTestPage(GetTestPageRequest.getDefaultInstance());
        String back = guest.local(asked.getReturnUrl());
        if (!asked.getOpen()) {
            return Html.redirect(back);
        }
        guest.speak("en");
        guest.back = guest.link("back", back);
        Form form = guest.form()
                .preset("card", asked.getCards(0))
                .add(RADIOS.field("card", "Test card")
                        .needed()
                        .of(asked.getCardsList().stream()
                                .map(token -> new Option(token, token))
                                .toList()));
        var page =
                new Page("Test gateway").saying("A real gateway asks for the card here. Choose how it should behave.");
        return form.serve(
                page,
                asked.getAmount() == 0
                        ? "Save card"
                        : "Pay " + guest.voice.money(asked.getAmount(), asked.getCurrency()),
                () -> {
                    try {
                        return guest.follow(gateway.submitTestPage(form.read(SubmitTestPageRequest.newBuilder())
                                .setAuthenticated(form.confirmed())
                                .build()));
                    } catch (StatusRuntimeException e) {
                        if (!ApiException.from(e).code().equals("authentication_required")) {
                            throw e;
                        }
                        return form.review(
                                new Page("Confirm with your bank")
                                        .saying("A real bank asks for a code or its app here."),
                                "Complete authentication");
                    }
                });
    }
}
