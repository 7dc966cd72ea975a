package dev.rondo.cli;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.net.URI;
import java.net.http.HttpClient;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** What every client command takes, as a picocli mixin: where the server is, and how to sign in to it. */
@SuppressWarnings("NullAway.Init")
public final class ClientOptions {
    /** The file in the data directory where a server keeps the admin token that it generated. */
    public static final String ADMIN_TOKEN_FILE = "admin.token";

    private static final Pattern LOOPBACK = Pattern.compile("localhost|127(\\.\\d{1,3}){3}|\\[::1]");

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(names = "--url", paramLabel = "URL", description = "The server. Default: http://127.0.0.1:8080")
    private URI url = URI.create("http://127.0.0.1:8080");

    @Option(names = "--key", paramLabel = "KEY", description = "A merchant's API key.")
    private @Nullable String key;

    @Option(
            names = "--admin-token",
            paramLabel = "TOKEN",
            description = "The server's admin token. Default: that of the local server.")
    private @Nullable String adminToken;

    @Option(
            names = "--data-dir",
            paramLabel = "DIR",
            description = "Where the local server keeps its admin token. Default: ./data")
    private Path dataDir = Path.of("data");

    @Option(
            names = "--ca-certificate",
            paramLabel = "FILE",
            description = "PEM certificates to trust in place of the system's.")
    private @Nullable Path caCertificate;

    @Option(names = "--json", description = "Print JSON, for scripts.")
    private boolean json;

    boolean json() {
        return json;
    }

    boolean hasKey() {
        return key != null;
    }

    /** Standard output. It must be flushed. */
    PrintWriter out() {
        return command.commandLine().getOut();
    }

    PrintWriter err() {
        return command.commandLine().getErr();
    }

    /** To throw for bad usage, which exits with 2. */
    ParameterException misuse(String message) {
        return new ParameterException(command.commandLine(), message);
    }

    /** A client that acts as the merchant of {@code --key}. */
    RestClient merchant() {
        if (key == null) {
            throw misuse("Give a merchant's API key, with --key or RONDO_KEY.");
        }
        return client(key);
    }

    /** A client that acts as the operator. */
    RestClient admin() {
        return client(adminToken == null ? localAdminToken() : adminToken);
    }

    /** Reads the token from the data directory, but only for a loopback URL, so that it never leaves this machine. */
    private String localAdminToken() {
        Path file = dataDir.resolve(ADMIN_TOKEN_FILE);
        if (!LOOPBACK.matcher(host()).matches() || !Files.exists(file)) {
            throw misuse(
                    "Give the admin token, with --admin-token or RONDO_ADMIN_TOKEN, or a local server's --data-dir.");
        }
        try {
            return Files.readString(file);
        } catch (IOException e) {
            throw new CommandFailure("Cannot read " + file + ". Run this as the server's user, or give --admin-token.");
        }
    }

    private String host() {
        if (url.getHost() == null || !String.valueOf(url.getScheme()).matches("https?")) {
            throw misuse("--url takes an address such as http://127.0.0.1:8080.");
        }
        return url.getHost();
    }

    private RestClient client(String secret) {
        host();
        if (!secret.strip().matches("[!-~]+")) {
            throw misuse("A key or token has only printable ASCII characters, and no spaces.");
        }
        var http = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(Duration.ofSeconds(10));
        if (caCertificate != null) {
            http.sslContext(trusting(caCertificate));
        }
        return new RestClient(http.build(), url, secret.strip());
    }

    private static SSLContext trusting(Path file) {
        try (InputStream in = new FileInputStream(file.toFile())) {
            KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
            store.load(null, null);
            for (Certificate certificate :
                    CertificateFactory.getInstance("X.509").generateCertificates(in)) {
                store.setCertificateEntry("certificate-" + store.size(), certificate);
            }
            var trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(store);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, trust.getTrustManagers(), null);
            return context;
        } catch (IOException | GeneralSecurityException e) {
            throw new CommandFailure("Cannot read PEM certificates from " + file + ": " + e.getMessage());
        }
    }
}
