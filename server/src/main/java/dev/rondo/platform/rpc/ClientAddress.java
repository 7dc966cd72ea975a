package dev.rondo.platform.rpc;

import io.netty.util.NetUtil;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * Where a call comes from, for counting what a caller without a key does.
 *
 * @param network an IPv4 address, or the first half of an IPv6 one, since a client has all of the other half
 */
record ClientAddress(String network) {
    /**
     * Follows {@code X-Forwarded-For} back from the peer for as long as each hop is on a private network, and so is the
     * operator's own proxy. What a public address says about its callers may be made up.
     *
     * @param peer not an internet address if the call comes from within this process
     */
    static ClientAddress of(@Nullable SocketAddress peer, @Nullable Iterable<String> forwardedFor) {
        InetAddress client =
                peer instanceof InetSocketAddress socket ? socket.getAddress() : InetAddress.getLoopbackAddress();
        String[] hops = forwardedFor == null
                ? new String[0]
                : String.join(",", forwardedFor).split(",", -1);
        for (int i = hops.length - 1; i >= 0 && isPrivate(client); i--) {
            InetAddress hop = NetUtil.createInetAddressFromIpAddressString(hops[i].strip());
            if (hop == null) {
                break;
            }
            client = hop;
        }
        byte[] bytes = client.getAddress();
        return new ClientAddress(HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, 8)));
    }

    String text() {
        byte[] bytes = HexFormat.of().parseHex(network);
        return bytes.length == 4
                ? NetUtil.bytesToIpAddress(bytes)
                : NetUtil.bytesToIpAddress(Arrays.copyOf(bytes, 16)) + "/64";
    }

    private static boolean isPrivate(InetAddress address) {
        boolean uniqueLocal = address instanceof Inet6Address && (address.getAddress()[0] & 0xfe) == 0xfc;
        return address.isLoopbackAddress()
                || address.isSiteLocalAddress()
                || address.isLinkLocalAddress()
                || uniqueLocal;
    }
}
