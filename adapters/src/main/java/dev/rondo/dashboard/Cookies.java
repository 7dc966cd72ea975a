package dev.rondo.dashboard;

import com.linecorp.armeria.common.Cookie;
import com.linecorp.armeria.common.HttpHeaderNames;
import com.linecorp.armeria.server.ServiceRequestContext;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.HexFormat;

/** The dashboard's cookies. Scripts can't read them, and other sites can't post with them. */
enum Cookies {
    SESSION("rondo_session"),
    /** Ties the sign-in form to the browser that it was given to. */
    VISITOR("rondo_visitor"),
    FLASH("rondo_flash");

    private final String cookieName;

    Cookies(String cookieName) {
        this.cookieName = cookieName;
    }

    /** Empty if the request has none. */
    String read(ServiceRequestContext context) {
        return context.request().headers().cookies().stream()
                .filter(cookie -> cookie.name().equals(cookieName))
                .map(Cookie::value)
                .findFirst()
                .orElse("");
    }

    void write(ServiceRequestContext context, String value, Duration lifetime) {
        var headers = context.request().headers();
        boolean tls = context.sessionProtocol().isTls()
                || headers.get("x-forwarded-proto", "").startsWith("https")
                || headers.get(HttpHeaderNames.FORWARDED, "").contains("proto=https");
        Cookie cookie = Cookie.secureBuilder(cookieName, value)
                .path(Dashboard.ROOT)
                .httpOnly(true)
                .sameSite("Lax")
                .secure(tls)
                .maxAge(lifetime.toSeconds())
                .build();
        context.addAdditionalResponseHeader(HttpHeaderNames.SET_COOKIE, cookie.toSetCookieHeader());
    }

    void clear(ServiceRequestContext context) {
        write(context, "", Duration.ZERO);
    }

    /** What forms carry to show that they came from the holder of a cookie. Any node can work it out. */
    static String csrfToken(String cookie) {
        try {
            return HexFormat.of()
                    .formatHex(MessageDigest.getInstance("SHA-256")
                            .digest(("csrf:" + cookie).getBytes(StandardCharsets.UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    static boolean vouchesFor(String cookie, String csrfToken) {
        return !cookie.isEmpty()
                && MessageDigest.isEqual(
                        csrfToken(cookie).getBytes(StandardCharsets.UTF_8), csrfToken.getBytes(StandardCharsets.UTF_8));
    }
}
