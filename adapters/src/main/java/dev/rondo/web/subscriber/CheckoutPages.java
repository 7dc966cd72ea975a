package dev.rondo.web.subscriber;

import static dev.rondo.web.kit.view.Field.Kind.CHECKBOX;
import static dev.rondo.web.kit.view.Field.Kind.EMAIL;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;

import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import dev.rondo.v1.Checkout;
import dev.rondo.v1.CheckoutSession;
import dev.rondo.v1.Component;
import dev.rondo.v1.ConfirmCheckoutRequest;
import dev.rondo.v1.FollowPaymentLinkRequest;
import dev.rondo.v1.GetCheckoutRequest;
import dev.rondo.v1.PayServiceGrpc;
import dev.rondo.v1.Plan;
import dev.rondo.v1.Quote;
import dev.rondo.v1.UpdateCheckoutRequest;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Html;
import dev.rondo.web.kit.view.Block;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Block.Notice;
import dev.rondo.web.kit.view.Block.Section;
import dev.rondo.web.kit.view.Facts;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;
import dev.rondo.wire.ApiException;
import java.util.List;

/** A checkout in two steps: the visitor's details, and then the amounts that follow from them, with the consent. */
final class CheckoutPages {
    private static final String PATH = "/pay/checkout/";

    private final Guest guest;
    private final PayServiceGrpc.PayServiceBlockingStub pay;
    private final Checkout checkout;
    private final Plan plan;
    private final String address;

    private CheckoutPages(Guest guest) {
        this.guest = guest;
        this.pay = PayServiceGrpc.newBlockingStub(guest.channel);
        this.checkout = pay.getCheckout(GetCheckoutRequest.getDefaultInstance());
        this.plan = checkout.getPlan();
        this.address = PATH + guest.token;
        guest.speak(checkout.getDetails().getLocale());
        if (checkout.hasCancelUrl()) {
            guest.header.add(new Link(guest.say("back"), checkout.getCancelUrl()));
        }
    }

    static void route(GuestRoutes routes) {
        routes.linked(
                "/pay/link/{token}",
                guest -> guest.follow(PayServiceGrpc.newBlockingStub(guest.channel)
                        .followPaymentLink(FollowPaymentLinkRequest.getDefaultInstance())));
        routes.linked(PATH + "{token}", guest -> new CheckoutPages(guest).serve(false));
        routes.linked(PATH + "{token}/details", guest -> new CheckoutPages(guest).serve(true));
    }

    private HttpResponse serve(boolean editing) {
        if (checkout.getStatus() == CheckoutSession.Status.STATUS_COMPLETED) {
            guest.header.clear();
            return checkout.hasSuccessUrl()
                    ? Html.redirect(checkout.getSuccessUrl())
                    : guest.show(new Page(guest.say("checkout.done"))
                            .saying(guest.say(
                                    checkout.getProcessing() ? "checkout.done.pending" : "checkout.done.text",
                                    plan.getName())));
        }
        if (checkout.getStatus() == CheckoutSession.Status.STATUS_EXPIRED) {
            return guest.show(
                    HttpStatus.GONE,
                    new Page(guest.say("checkout.expired")).saying(guest.say("checkout.expired.text")));
        }
        if (checkout.getProcessing()) {
            return guest.show(
                    page().add(new Empty("", guest.say("processing"), List.of(guest.link("check_again", address)))));
        }
        if (checkout.getPaying()) {
            // The consent stands, and the server only looks the payment's page up.
            return guest.serve(
                    guest.form(),
                    page().add(new Empty(guest.say("checkout.paying"))),
                    guest.say("continue"),
                    () -> guest.follow(pay.confirmCheckout(ConfirmCheckoutRequest.newBuilder()
                            .setTerms(guest.say("checkout.paying"))
                            .build())));
        }
        if (checkout.getProblem().equals("unavailable")) {
            return guest.show(HttpStatus.GONE, page().add(new Notice(Tone.WARNING, guest.say("problem.unavailable"))));
        }
        if (!editing && (!checkout.getReady() || !checkout.hasQuote())) {
            return Html.redirect(address + "/details");
        }
        return editing ? details() : review(checkout.getQuote());
    }

    private HttpResponse details() {
        Page page = page().add(new Section(Bills.price(guest, plan), new Empty(guest.say("checkout.tax_follows"))));
        addProblem(page);
        Form form = guest.form().from(checkout);
        if (!checkout.getFixedList().contains("quantities")) {
            DetailsFields.seats(guest, form, plan.getComponentsList(), checkout.getQuantitiesMap(), plan.getCurrency());
        }
        if (!checkout.getFixedList().contains("email")) {
            form.add(EMAIL.field("email", guest.say("field.email"))
                    .filledAs("email")
                    .needed());
        }
        form.add(DetailsFields.of(guest));
        if (!checkout.getFixedList().contains("coupon_code")) {
            form.add(TEXT.field("coupon_code", guest.say("field.coupon_code")).half());
        }
        return guest.serve(form, page, guest.say("continue"), () -> {
            UpdateCheckoutRequest.Builder request =
                    form.read(UpdateCheckoutRequest.newBuilder().setEmail(checkout.getEmail()));
            request.getDetailsBuilder()
                    .setLocale(
                            checkout.getDetails().getLocale().isEmpty()
                                    ? guest.voice.tag()
                                    : checkout.getDetails().getLocale());
            pay.updateCheckout(request.build());
            return Html.redirect(address);
        });
    }

    private HttpResponse review(Quote quote) {
        Page page = page();
        addProblem(page);
        page.add(new Section(
                guest.say("checkout.details"),
                List.of(guest.link("edit", address + "/details")),
                DetailsFields.facts(guest, checkout.getEmail(), checkout.getDetails())));
        if (checkout.getTaxIdUnconfirmed()) {
            page.add(new Notice(Tone.INFO, guest.say("tax_id.unconfirmed")));
        }
        if (quote.hasToday() || quote.hasNext()) {
            page.add(
                    quote.hasToday()
                            ? new Section(guest.say("checkout.today"), Bills.table(guest, quote.getToday()))
                            : new Section(
                                    guest.say(
                                            "checkout.first",
                                            guest.voice.day(quote.getNext().getCreatedAt())),
                                    Bills.table(guest, quote.getNext())));
        }
        var rates = new Facts();
        Bills.ofType(plan.getComponentsList(), Component.Type.TYPE_METERED)
                .forEach(meter -> rates.add(Bills.name(meter), Bills.rate(guest, meter, plan.getCurrency())));
        if (!rates.facts().isEmpty()) {
            page.add(new Section(guest.say("rates"), rates));
        }
        String terms = CheckoutTerms.of(guest, plan, quote);
        String amounts = quote.getToday().getAmountDue() + " " + quote.getRecurringAmount();
        page.add(new Block.Stats(new Facts()
                        .add(
                                guest.say("checkout.today"),
                                guest.voice.money(quote.getToday().getAmountDue(), plan.getCurrency()))
                        .add(
                                guest.say("checkout.recurring"),
                                quote.getRecurringAmount() == 0
                                        ? ""
                                        : Text.of(guest.voice.money(quote.getRecurringAmount(), plan.getCurrency()))
                                                .over(guest.voice.every(plan.getBillingCycle())))
                        .facts()))
                .add(new Empty(terms));
        Form form = guest.form().remember("_shown", amounts).add(CHECKBOX.field("_agree", guest.say("checkout.agree")));
        return guest.serve(
                form,
                page,
                guest.say(CheckoutTerms.free(plan, quote) ? "checkout.button.free" : "checkout.button"),
                () -> {
                    long[] shown = Shown.amounts(form.get("_shown"));
                    if (quote.getToday().getAmountDue() > shown[0] || quote.getRecurringAmount() > shown[1]) {
                        return Html.redirect(address + "?changed=price");
                    }
                    if (form.get("_agree").isEmpty()) {
                        throw ApiException.invalid("_agree", "is needed");
                    }
                    return guest.follow(pay.confirmCheckout(ConfirmCheckoutRequest.newBuilder()
                            .setTerms(terms)
                            .setAmountDue(shown[0])
                            .setRecurringAmount(shown[1])
                            .build()));
                });
    }

    private Page page() {
        return new Page(guest.say("checkout", plan.getName())).saying(plan.getDescription());
    }

    private void addProblem(Page page) {
        String problem = guest.request.query("changed").isEmpty() ? checkout.getProblem() : "price_changed";
        if (!problem.isEmpty()) {
            page.add(new Notice(Tone.WARNING, Trouble.problem(guest.voice, problem)));
        }
    }
}
