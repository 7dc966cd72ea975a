package dev.rondo.store.merchants;

import java.security.GeneralSecurityException;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Signs one merchant's links. It is a class of its own so that nothing prints it. */
public final class LinkKey {
    private static final String ALGORITHM = "HmacSHA256";

    private final byte[] secret;

    LinkKey(byte[] secret) {
        this.secret = secret;
    }

    public byte[] sign(byte[] message) {
        try {
            Mac mac = Mac.getInstance(ALGORITHM);
            mac.init(new SecretKeySpec(secret, ALGORITHM));
            return mac.doFinal(message);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }
}
