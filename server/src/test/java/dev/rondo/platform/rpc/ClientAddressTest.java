package dev.rondo.platform.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Addresses here are only compared. Nothing is dialled. */
class ClientAddressTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            203.0.113.1      | 198.51.100.7                     | 203.0.113.1
            10.0.0.1         | 198.51.100.7                     | 198.51.100.7
            10.0.0.1         | 192.0.2.9, 198.51.100.7,10.0.0.2 | 198.51.100.7
            fd00::1          | 198.51.100.7                     | 198.51.100.7
            10.0.0.1         | 198.51.100.7, unknown            | 10.0.0.1
            2001:db8:0:1::17 | ''                               | 2001:db8:0:1::99
            """)
    void onlyAPrivateProxyIsBelieved(String peer, String forwardedFor, String client) {
        assertThat(ClientAddress.of(socket(peer), List.of(forwardedFor)))
                .isEqualTo(ClientAddress.of(socket(client), null))
                .isNotEqualTo(ClientAddress.of(socket("2001:db8:0:2::17"), null));
    }

    private static InetSocketAddress socket(String address) {
        return new InetSocketAddress(NetUtil.createInetAddressFromIpAddressString(address), 1);
    }
}
