package dev.rondo.delivery.webhooks;

import com.linecorp.armeria.common.util.InetAddressPredicates;
import dev.rondo.wire.ApiException;
import io.netty.util.NetUtil;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Where webhooks may go. A merchant chooses the address, and must not reach the operator's network with it. */
public record Destinations(boolean allowPrivate) {
    /** IANA's special-purpose ranges, multicast, and Azure's host address. */
    private static final Predicate<InetAddress> SPECIAL_V4 = anyOf(
            "0.0.0.0/8",
            "10.0.0.0/8",
            "100.64.0.0/10",
            "127.0.0.0/8",
            "168.63.129.16/32",
            "169.254.0.0/16",
            "172.16.0.0/12",
            "192.0.0.0/24",
            "192.0.2.0/24",
            "192.88.99.0/24",
            "192.168.0.0/16",
            "198.18.0.0/15",
            "198.51.100.0/24",
            "203.0.113.0/24",
            "224.0.0.0/3");

    private static final Predicate<InetAddress> GLOBAL_V6 = anyOf("2000::/3");

    /** Teredo and 6to4, which wrap an IPv4 address, and the ranges for documentation. */
    private static final Predicate<InetAddress> SPECIAL_V6 =
            anyOf("2001::/23", "2001:db8::/32", "2002::/16", "3fff::/20");

    /**
     * Whether a connection may be made. It is asked of the resolved address each time, since a host name that was
     * public when the URL was saved may point elsewhere later.
     */
    boolean allows(InetAddress address) {
        return allowPrivate
                || (address instanceof Inet4Address
                        ? !SPECIAL_V4.test(address)
                        : GLOBAL_V6.test(address) && !SPECIAL_V6.test(address));
    }

    boolean allowsScheme(URI url) {
        return "https".equalsIgnoreCase(url.getScheme()) || (allowPrivate && "http".equalsIgnoreCase(url.getScheme()));
    }

    /** Returns the URL, or refuses one that could never be delivered to. Host names are not resolved here. */
    public String checked(String text) {
        URI url;
        try {
            url = new URI(text);
        } catch (URISyntaxException e) {
            throw ApiException.invalid("url", "is not a URL: " + e.getReason());
        }
        if (!allowsScheme(url)) {
            throw ApiException.invalid(
                    "url",
                    allowPrivate
                            ? "must begin with https:// or http://"
                            : "must begin with https://, unless the server runs with --allow-private-webhooks");
        }
        if (url.getHost() == null || url.getPort() == 0 || url.getPort() > 65535) {
            throw ApiException.invalid(
                    "url", "must have a host of ASCII letters, digits, dots and hyphens, and any port from 1 to 65535");
        }
        if (url.getRawUserInfo() != null || url.getRawFragment() != null) {
            throw ApiException.invalid("url", "must not have a user, a password or a #fragment");
        }
        InetAddress address = url.getHost().matches("(?i)(.*\\.)?localhost\\.?")
                ? InetAddress.getLoopbackAddress()
                : NetUtil.createInetAddressFromIpAddressString(url.getHost());
        if (address != null && !allows(address)) {
            throw ApiException.invalid(
                    "url", "must be a public address, unless the server runs with --allow-private-webhooks");
        }
        return text;
    }

    private static Predicate<InetAddress> anyOf(String... ranges) {
        return Stream.of(ranges)
                .map(InetAddressPredicates::ofCidr)
                .reduce(Predicate::or)
                .orElseThrow();
    }
}
