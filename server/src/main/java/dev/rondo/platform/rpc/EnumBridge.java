package dev.rondo.platform.rpc;

import static java.util.Objects.requireNonNull;

import java.util.EnumMap;
import java.util.Map;

/** Pairs an enum of the rules with the proto enum whose constants end in the same names. */
public final class EnumBridge<D extends Enum<D>, P extends Enum<P>> {
    private final Map<D, P> toProto;
    private final Map<P, D> fromProto;

    public EnumBridge(Class<D> domain, Class<P> proto) {
        toProto = new EnumMap<>(domain);
        fromProto = new EnumMap<>(proto);
        String prefix = proto.getEnumConstants()[0].name().replace("UNSPECIFIED", "");
        for (D constant : domain.getEnumConstants()) {
            P twin = Enum.valueOf(proto, prefix + constant.name());
            toProto.put(constant, twin);
            fromProto.put(twin, constant);
        }
    }

    public P write(D constant) {
        return requireNonNull(toProto.get(constant));
    }

    /** For a field that validation has found to be set. */
    public D read(P constant) {
        return requireNonNull(fromProto.get(constant));
    }

    public D read(P constant, D ifUnspecified) {
        return fromProto.getOrDefault(constant, ifUnspecified);
    }
}
