package dev.rondo.delivery.webhooks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rondo.store.webhooks.Attempt;
import dev.rondo.wire.ApiException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.SocketTimeoutException;
import java.time.InstantSource;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Addresses here are only judged. Nothing is dialled but the test's own loopback socket. */
class DestinationsTest {
    private final Destinations strict = new Destinations(false);

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0.0.0.0",
                "10.1.2.3",
                "100.64.0.1",
                "127.0.0.1",
                "127.255.0.9",
                "169.254.1.1",
                "172.16.0.1",
                "172.31.255.255",
                "192.0.0.8",
                "192.168.1.1",
                "198.19.0.1",
                "224.0.0.1",
                "255.255.255.255",
                "::",
                "::1",
                "::ffff:10.0.0.1",
                "::10.0.0.1",
                "64:ff9b::a00:1",
                "2001::1",
                "2001:db8::1",
                "2002:a00:1::",
                "fc00::1",
                "fd12::1",
                "fe80::1",
                "ff02::1"
            })
    void isNotPublic(String address) throws IOException {
        assertThat(strict.allows(InetAddress.getByName(address))).isFalse();
        assertThat(new Destinations(true).allows(InetAddress.getByName(address)))
                .isTrue();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "9.255.255.255",
                "11.0.0.0",
                "100.128.0.0",
                "128.0.0.1",
                "172.15.255.255",
                "172.32.0.0",
                "223.255.255.255",
                "2001:200::1",
                "2a00::1"
            })
    void isPublic(String address) throws IOException {
        assertThat(strict.allows(InetAddress.getByName(address))).isTrue();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "http://example.com/",
                "ftp://example.com/",
                "example.com",
                "https://",
                "https:///path",
                "https://a b/",
                "https://user:pass@example.com/",
                "https://example.com/#x",
                "https://example.com:70000/",
                "https://localhost/",
                "https://shop.LOCALHOST./",
                "https://127.0.0.1/",
                "https://10.0.0.1/",
                "https://[::1]/",
                "https://[::ffff:10.0.0.1]/"
            })
    void isRefusedWhenTheEndpointIsMade(String url) {
        assertThatThrownBy(() -> strict.checked(url))
                .isInstanceOfSatisfying(
                        ApiException.class,
                        refusal -> assertThat(refusal.param()).isEqualTo("url"));
    }

    @Test
    void aPublicHttpsAddressIsAccepted() {
        assertThat(strict.checked("https://example.com:8443/hooks?shop=1"))
                .isEqualTo("https://example.com:8443/hooks?shop=1");
    }

    @ParameterizedTest
    @CsvSource({"https://127.0.0.1, not public", "https://localhost, not public", "http://127.0.0.1, plain http"})
    void noConnectionIsMadeToLoopback(String origin, String reason) throws IOException {
        try (var receiver = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                var courier = new WebhookSender(strict, InstantSource.system())) {
            Attempt attempt = courier.post(
                            origin + ":" + receiver.getLocalPort() + "/",
                            List.of("whsec_c2VjcmV0"),
                            "evt_1",
                            new byte[0])
                    .join()
                    .attempt();
            assertThat(attempt.error()).contains(reason);
            receiver.setSoTimeout(50);
            assertThatThrownBy(receiver::accept).isInstanceOf(SocketTimeoutException.class);
        }
    }
}
