package dev.rondo.web.subscriber;

import com.linecorp.armeria.common.HttpHeaderNames;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import dev.rondo.v1.Party;
import dev.rondo.v1.Redirect;
import dev.rondo.v1.Storefront;
import dev.rondo.voice.Accent;
import dev.rondo.voice.Voice;
import dev.rondo.web.kit.Dates;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Html;
import dev.rondo.web.kit.Request;
import dev.rondo.web.kit.SiteCookie;
import dev.rondo.web.kit.view.GuestFrame;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.wire.ApiException;
import io.grpc.Channel;
import io.grpc.StatusRuntimeException;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One request of a merchant's customer or visitor. */
final class Guest {
    private static final Set<String> SPOKEN = Set.of("en", "de", "fr", "es");

    final Request request;

    /** Carries the token and the visitor's address. */
    final Channel channel;

    final String token;
    final Storefront merchant;

    /** The links beside the merchant's name. */
    final List<Link> header = new ArrayList<>();

    Voice voice;

    @Nullable
    Link back;

    Guest(Request request, Channel channel, String token, Storefront merchant) {
        this.request = request;
        this.channel = channel;
        this.token = token;
        this.merchant = merchant;
        this.voice =
                new Voice(Party.newBuilder().setLocale(browserLocale(request)).build(), zone());
    }

    /** For a page that can't tell whose it is. */
    static Guest unknown(Request request, Channel channel) {
        return new Guest(
                request,
                channel,
                "",
                Storefront.newBuilder().setTimezone("UTC").setLivemode(true).build());
    }

    /** Speaks the customer's language if they have one, and otherwise goes on in the browser's. */
    void speak(String locale) {
        if (!locale.isEmpty()) {
            voice = new Voice(Party.newBuilder().setLocale(locale).build(), zone());
        }
    }

    String say(String key, Object... values) {
        return voice.say(key, values);
    }

    Link link(String key, String address) {
        return new Link(say(key), address);
    }

    Form form() {
        return new Form(request, new Dates(zone()), SiteCookie.csrfToken(token), this::show);
    }

    /** As {@link Form#serve}, with any refusal in the visitor's language. */
    HttpResponse serve(Form form, Page page, String button, Supplier<HttpResponse> action) {
        return form.serve(page, button, () -> {
            try {
                return action.get();
            } catch (ApiException | StatusRuntimeException e) {
                throw Trouble.inWords(voice, ApiException.from(e));
            }
        });
    }

    /** Goes where the server says, or else shows this page afresh. */
    HttpResponse follow(Redirect redirect) {
        return Html.redirect(
                redirect.hasUrl() ? local(redirect.getUrl()) : request.context().path());
    }

    /** One of Rondo's own addresses without its host, so that it works under whichever name the visitor came by. */
    String local(String url) {
        return url.startsWith(merchant.getBaseUrl() + "/")
                ? url.substring(merchant.getBaseUrl().length())
                : url;
    }

    HttpResponse show(Page page) {
        return show(HttpStatus.OK, page);
    }

    HttpResponse show(HttpStatus status, Page page) {
        List<Link> footer = new ArrayList<>();
        if (merchant.hasPortalUrl()) {
            String cancel = local(merchant.getCancellationUrl());
            footer.addAll(List.of(
                    link("link.manage", local(merchant.getPortalUrl())),
                    link("link.cancel", cancel),
                    link("link.withdraw", cancel + RequestPages.WITHDRAW)));
        }
        if (merchant.hasTermsUrl()) {
            footer.add(link("link.terms", merchant.getTermsUrl()));
        }
        return Html.guestPage(
                status,
                page,
                new GuestFrame(
                        voice.tag(),
                        merchant.getName(),
                        merchant.hasLogoUrl() ? local(merchant.getLogoUrl()) : null,
                        Accent.of(merchant),
                        merchant.getLivemode() ? "" : say("banner.test"),
                        back,
                        header,
                        footer,
                        merchant.getImprint() + (merchant.hasEmail() ? " · " + merchant.getEmail() : "")));
    }

    private ZoneId zone() {
        return ZoneId.of(merchant.getTimezone());
    }

    /** Browsers list their languages from the most wanted down. */
    private static String browserLocale(Request request) {
        return Stream.of(request.context()
                        .request()
                        .headers()
                        .get(HttpHeaderNames.ACCEPT_LANGUAGE, "")
                        .split(",", -1))
                .map(range ->
                        Locale.forLanguageTag(range.replaceFirst(";.*", "").strip()))
                .filter(locale -> SPOKEN.contains(locale.getLanguage()))
                .map(locale -> locale.getLanguage()
                        + (locale.getCountry().matches("[A-Z]{2}") ? "-" + locale.getCountry() : ""))
                .findFirst()
                .orElse("en");
    }
}
