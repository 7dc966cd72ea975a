package dev.rondo.web.kit;

import com.linecorp.armeria.common.Cookie;
import com.linecorp.armeria.common.HttpHeaderNames;
import com.linecorp.armeria.server.ServiceRequestContext;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.HexFormat;

/** A cookie for the pages under {@code path}. Scripts can't read it, and other sites can't post with it. */
public record SiteCookie(String name, String path) {
    /** Empty if the request has none. */
    public String read(ServiceRequestContext context) {
        return context.request().headers().cookies().stream()
                .filter(cookie -> cookie.name().equals(name))
                .map(Cookie::value)
                .findFirst()
                .orElse("");
    }

    public void write(ServiceRequestContext context, String value, Duration lifetime) {
        var headers = context.request().headers();
        boolean tls = context.sessionProtocol().isTls()
                || headers.get("x-forwarded-proto", "").startsWith("https")
                || headers.get(HttpHeaderNames.FORWARDED, "").contains("proto=https");
        Cookie cookie = Cookie.secureBuilder(name, value)
                .path(path)
                .httpOnly(true)
                .sameSite("Lax")
                .secure(tls)
                .maxAge(lifetime.toSeconds())
                .build();
        context.addAdditionalResponseHeader(HttpHeaderNames.SET_COOKIE, cookie.toSetCookieHeader());
    }

    public void clear(ServiceRequestContext context) {
        write(context, "", Duration.ZERO);
    }

    /** What forms carry to show that they came from the holder of a cookie. Any node can work it out. */
    public static String csrfToken(String cookie) {
        try {
            return HexFormat.of()
                    .formatHex(MessageDigest.getInstance("SHA-256")
                            .digest(("csrf:" + cookie).getBytes(StandardCharsets.UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    public static boolean vouchesFor(String cookie, String csrfToken) {
        return !cookie.isEmpty()
                && MessageDigest.isEqual(
                        csrfToken(cookie).getBytes(StandardCharsets.UTF_8), csrfToken.getBytes(StandardCharsets.UTF_8));
    }
}
