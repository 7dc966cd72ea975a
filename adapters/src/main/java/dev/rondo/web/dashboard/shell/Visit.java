package dev.rondo.web.dashboard.shell;

import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import com.linecorp.armeria.common.QueryParams;
import dev.rondo.v1.GetCustomerRequest;
import dev.rondo.v1.Identity;
import dev.rondo.web.kit.Dates;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Html;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.Request;
import dev.rondo.web.kit.SiteCookie;
import dev.rondo.web.kit.view.Frame;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Text;
import dev.rondo.wire.ApiException;
import io.grpc.Channel;
import io.grpc.Status.Code;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One request of someone who is signed in. */
public final class Visit {
    private static final Duration FLASH_LIFETIME = Duration.ofSeconds(30);

    public final Request request;
    public final Rpcs rpcs;
    public final Identity identity;
    public final Dates dates;
    private final Channel channel;
    private final String session;
    private final Map<String, Text> customers = new HashMap<>();

    Visit(Request request, Channel channel, String session, Identity identity) {
        this.request = request;
        this.channel = channel;
        this.session = session;
        this.rpcs = Rpcs.signed(channel, session, request.posted().get(Request.IDEMPOTENCY, ""));
        this.identity = identity;
        this.dates = new Dates(ZoneId.of(identity.getTimezone()));
    }

    /** The services without the form's idempotency key, for work of many writes: one key covers only one. */
    public Rpcs withoutIdempotency() {
        return Rpcs.signed(channel, session, "");
    }

    public String id() {
        return request.path("id");
    }

    public boolean can(String scope) {
        return identity.getScopesList().contains(scope);
    }

    /** Refuses a key that lacks the scope, unless that is {@code any}. */
    void require(String scope) {
        if (!scope.equals("any") && !can(scope)) {
            throw new ApiException(
                    Code.PERMISSION_DENIED,
                    "insufficient_permissions",
                    "This needs a key with the scope " + scope + ".");
        }
    }

    /** The links, if the key has the scope that they need. */
    public List<Link> ifAllowed(String scope, Link... links) {
        return can(scope) ? List.of(links) : List.of();
    }

    /** The customer's name, or the end of the id if the key may not read customers or has reached its rate limit. */
    public Text customer(String id) {
        return customers.computeIfAbsent(id, this::lookUp);
    }

    /** The customer's name, linked to their page if the key may open that. */
    public Text customerLink(String id) {
        return link("customers:read", customer(id), Addresses.customer(id));
    }

    /** The text, linked to the address if the key has the scope that the page there needs. */
    public Text link(String scope, Text text, String address) {
        return can(scope) ? text.to(address) : text;
    }

    private Text lookUp(String customerId) {
        try {
            if (can("customers:read")) {
                return Labels.customer(rpcs.customers()
                        .getCustomer(GetCustomerRequest.newBuilder()
                                .setId(customerId)
                                .build()));
            }
        } catch (StatusRuntimeException e) {
            if (e.getStatus().getCode() != Code.RESOURCE_EXHAUSTED) {
                throw e;
            }
        }
        return Text.of("Customer …" + customerId.substring(customerId.length() - 6));
    }

    public Form form() {
        return new Form(request, dates, SiteCookie.csrfToken(session), this::show);
    }

    public HttpResponse show(Page page) {
        return show(HttpStatus.OK, page);
    }

    public HttpResponse show(HttpStatus status, Page page) {
        return Html.page(status, page, frame());
    }

    /** Redirects to the address, whose page shows the message once. */
    public HttpResponse done(String address, String message) {
        Cookies.FLASH.write(request.context(), QueryParams.of("text", message).toQueryString(), FLASH_LIFETIME);
        return Html.redirect(address);
    }

    public Frame frame() {
        String flash = QueryParams.fromQueryString(Cookies.FLASH.read(request.context()))
                .get("text", "");
        if (!flash.isEmpty()) {
            Cookies.FLASH.clear(request.context());
        }
        return new Frame(
                identity.getMerchantName(),
                identity.getLivemode() ? null : dates.minute(identity.getNow()),
                Menu.of(identity, request.context().path()),
                SiteCookie.csrfToken(session),
                flash);
    }
}
