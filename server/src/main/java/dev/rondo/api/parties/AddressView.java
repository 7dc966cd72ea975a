package dev.rondo.api.parties;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.invoicing.Address;
import dev.rondo.platform.rpc.Replies;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** An address on the wire, and as lines on an envelope. */
public final class AddressView {
    private AddressView() {}

    public static dev.rondo.v1.Address of(Address address) {
        var view = dev.rondo.v1.Address.newBuilder();
        Replies.set(view::setLine1, address.line1());
        Replies.set(view::setLine2, address.line2());
        Replies.set(view::setPostalCode, address.postalCode());
        Replies.set(view::setCity, address.city());
        Replies.set(view::setState, address.state());
        Replies.set(view::setCountry, address.country());
        return view.build();
    }

    /** In the order that its country uses for Latin script. The country's English name, if it has a country, is last. */
    public static List<String> lines(Address address) {
        String country = requireNonNullElse(address.country(), "");
        String code = requireNonNullElse(address.postalCode(), "");
        String city = requireNonNullElse(address.city(), "");
        String state = requireNonNullElse(address.state(), "");
        List<String> lines = new ArrayList<>();
        lines.add(requireNonNullElse(address.line1(), ""));
        lines.add(requireNonNullElse(address.line2(), ""));
        lines.addAll(
                switch (country) {
                    case "US", "PR", "CN", "JP", "KR", "TW" -> List.of(join(", ", city, join(" ", state, code)));
                    case "AU", "CA", "SG" -> List.of(join(" ", city, state, code));
                    case "GB", "GG", "HU", "IE", "IM", "JE", "UA", "ZA" -> List.of(city, state, code);
                    case "IN", "MT", "NZ" -> List.of(join(" ", city, code), state);
                    case "LV" -> List.of(state, join(", ", city, code));
                    case "BR" -> List.of(join(" - ", city, state), code);
                    case "IT" -> List.of(join(" ", code, city, state));
                    case "MX" -> List.of(join(", ", join(" ", code, city), state));
                    default -> List.of(join(" ", code, city), state);
                });
        lines.add(new Locale("", country).getDisplayCountry(Locale.ENGLISH));
        return lines.stream().filter(line -> !line.isEmpty()).toList();
    }

    private static String join(String separator, String... parts) {
        return Stream.of(parts).filter(part -> !part.isEmpty()).collect(Collectors.joining(separator));
    }
}
