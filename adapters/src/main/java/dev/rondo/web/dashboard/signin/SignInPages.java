package dev.rondo.web.dashboard.signin;

import static dev.rondo.web.kit.view.Field.Kind.PASSWORD;

import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import dev.rondo.v1.CreateSessionRequest;
import dev.rondo.v1.DeleteSessionRequest;
import dev.rondo.v1.SignInToken;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Cookies;
import dev.rondo.web.dashboard.shell.ErrorPages;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Rpcs;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Dates;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Html;
import dev.rondo.web.kit.Request;
import dev.rondo.web.kit.SiteCookie;
import dev.rondo.web.kit.view.Block.Notice;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Tone;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.Headers;
import dev.rondo.wire.Times;
import io.grpc.Channel;
import io.grpc.Status.Code;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.UUID;
import java.util.regex.Pattern;

/** Signing in and out. */
public final class SignInPages {
    private static final String PATH = Addresses.SIGN_IN;
    private static final Pattern OWN_PAGE = Pattern.compile(Addresses.ROOT + "(/[\\w-]+)*(\\?[\\w=&%+.-]*)?");

    private final Channel channel;

    public SignInPages(Channel channel) {
        this.channel = channel;
    }

    public void route(Routes routes) {
        routes.open(PATH, this::signIn);
        routes.add(Addresses.ROOT + "/sign-out", "any", SignInPages::signOut);
    }

    private HttpResponse signIn(Request request) {
        String visitor = Cookies.VISITOR.read(request.context());
        if (request.posts() && !SiteCookie.vouchesFor(visitor, request.posted().get(Request.CSRF, ""))) {
            return ErrorPages.problem(
                    HttpStatus.FORBIDDEN,
                    "This form has expired",
                    "Check that cookies are allowed, and sign in again.",
                    null);
        }
        if (visitor.isEmpty()) {
            visitor = UUID.randomUUID().toString();
            Cookies.VISITOR.write(request.context(), visitor, Duration.ofDays(7));
        }
        var form = new Form(
                request,
                new Dates(ZoneOffset.UTC),
                SiteCookie.csrfToken(visitor),
                (status, page) -> Html.page(status, page, null));
        return request.query("link").isEmpty() ? byKey(request, form) : byLink(request, form);
    }

    private HttpResponse byKey(Request request, Form form) {
        var page = new Page("Sign in").saying("Use one of your API keys. You can do here whatever its scopes allow.");
        if (!request.query("expired").isEmpty()) {
            page.add(new Notice(Tone.WARNING, "That link has expired or was already used."));
        }
        form.add(PASSWORD.field("api_key", "API key").needed().hint("Or open the link that “rondo serve” prints."));
        return form.serve(page, "Sign in", () -> {
            try {
                return open(request, form.read(CreateSessionRequest.newBuilder()));
            } catch (StatusRuntimeException e) {
                throw e.getStatus().getCode() == Code.UNAUTHENTICATED
                        ? ApiException.invalid("api_key", ApiException.from(e).getMessage())
                        : e;
            }
        });
    }

    /** Only a POST uses up the link, so that a preview of it does not. The script sends the form at once. */
    private HttpResponse byLink(Request request, Form form) {
        return form.automatic().serve(new Page("Sign in").saying("This link works once."), "Continue", () -> {
            try {
                return open(request, CreateSessionRequest.newBuilder().setLinkToken(request.query("link")));
            } catch (StatusRuntimeException e) {
                if (e.getStatus().getCode() != Code.UNAUTHENTICATED) {
                    throw e;
                }
                return Html.redirect(
                        Cookies.SESSION.read(request.context()).isEmpty() ? PATH + "?expired=link" : Addresses.ROOT);
            }
        });
    }

    private HttpResponse open(Request request, CreateSessionRequest.Builder proof) {
        SignInToken session;
        try {
            session = new Rpcs(Headers.with(channel, Headers.FORWARDED_FOR, request.hops()))
                    .sessions()
                    .createSession(proof.build());
        } catch (StatusRuntimeException e) {
            if (e.getStatus().getCode() != Code.RESOURCE_EXHAUSTED) {
                throw e;
            }
            return ErrorPages.refusal(ApiException.from(e), null);
        }
        Cookies.SESSION.write(
                request.context(),
                session.getToken(),
                Duration.between(Instant.now(), Times.instant(session.getExpiresAt())));
        String next = request.query("next");
        return Html.redirect(next.length() < 1000 && OWN_PAGE.matcher(next).matches() ? next : Addresses.ROOT);
    }

    private static HttpResponse signOut(Visit visit) {
        return visit.form().serve(new Page("Sign out"), "Sign out", () -> {
            var context = visit.request.context();
            visit.rpcs
                    .sessions()
                    .deleteSession(DeleteSessionRequest.newBuilder()
                            .setToken(Cookies.SESSION.read(context))
                            .build());
            Cookies.SESSION.clear(context);
            return Html.redirect(PATH);
        });
    }
}
