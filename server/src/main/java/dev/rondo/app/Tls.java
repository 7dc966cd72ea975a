package dev.rondo.app;

import com.linecorp.armeria.common.TlsKeyPair;
import dev.rondo.db.SetupException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.Signature;
import java.util.List;

/** Reads the certificate and key that both ports present. */
final class Tls {
    private Tls() {}

    static TlsKeyPair read(Path certificate, Path key) {
        for (Path file : List.of(certificate, key)) {
            if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
                throw new SetupException("Cannot read the TLS file " + file + ".");
            }
        }
        try {
            TlsKeyPair pair = TlsKeyPair.of(key.toFile(), certificate.toFile());
            if (!match(pair)) {
                throw new GeneralSecurityException("The key signs for another certificate");
            }
            return pair;
        } catch (GeneralSecurityException | RuntimeException e) {
            throw new SetupException(
                    "Cannot use " + certificate + " and " + key
                            + " for TLS. They must be a PEM certificate chain and its own RSA or EC key, without a password.",
                    e);
        }
    }

    private static boolean match(TlsKeyPair pair) throws GeneralSecurityException {
        var signature = Signature.getInstance(
                pair.privateKey().getAlgorithm().equals("RSA") ? "SHA256withRSA" : "SHA256withECDSA");
        signature.initSign(pair.privateKey());
        byte[] signed = signature.sign();
        signature.initVerify(pair.certificateChain().get(0).getPublicKey());
        return signature.verify(signed);
    }
}
