package dev.rondo.app;

import com.linecorp.armeria.common.TlsKeyPair;
import dev.rondo.db.DatabaseUrl;
import dev.rondo.db.Migrations;
import dev.rondo.db.SetupException;
import dev.rondo.delivery.mail.Smtp;
import dev.rondo.documents.print.Fonts;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.platform.monitoring.Logs;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code rondo serve}. */
@Command(
        name = "serve",
        description = {
            "Run the server.",
            "Each option is also read from the environment: --grpc-port from RONDO_GRPC_PORT."
        })
@SuppressWarnings("NullAway.Init")
final class ServeCommand implements Callable<Integer> {
    @Spec
    private CommandSpec command;

    @Option(names = "--host", paramLabel = "ADDRESS", description = "Where both ports listen. Default: 127.0.0.1")
    private String host = "127.0.0.1";

    @Option(names = "--port", paramLabel = "PORT", description = "REST, events, the dashboard and /docs. Default: 8080")
    private int port = 8080;

    @Option(names = "--grpc-port", paramLabel = "PORT", description = "gRPC, with health and reflection. Default: 9090")
    private int grpcPort = 9090;

    @Mixin
    private StorageOptions storage;

    @Option(
            names = "--admin-token",
            paramLabel = "TOKEN",
            description = "Guards /admin and /metrics. Default: generated, and kept in the data directory")
    private @Nullable String adminToken;

    @Option(
            names = "--rate-limit",
            paramLabel = "N",
            description = "Requests a second on this node, for a key with no limit of its own; 0 is off. Default: 1000")
    private int rateLimit = 1000;

    @Option(
            names = "--allow-private-webhooks",
            description = "Let webhooks reach loopback and private addresses, and plain http.")
    private boolean allowPrivateWebhooks;

    @Option(names = "--stripe-api-base", paramLabel = "URL", description = "Default: Stripe's own")
    private @Nullable URI stripeApiBase;

    @Option(
            names = "--stripe-rate-limit",
            paramLabel = "N",
            description = "Calls a second to Stripe from this node, for each merchant; 0 is off. Default: 25")
    private @Nullable Integer stripeRateLimit;

    @Option(
            names = "--vies-url",
            paramLabel = "URL",
            description = "The REST API of VIES, which then checks customers' VAT ids. Default: none is checked")
    private @Nullable URI viesUrl;

    @Option(
            names = "--public-url",
            paramLabel = "URL",
            description = "Where subscribers reach this server, for the links to its pages. Default: its own address")
    private @Nullable URI publicUrl;

    @Option(
            names = "--smtp-url",
            paramLabel = "URL",
            description = "The mail server, as smtp://user:password@host:587 or smtps://…. Default: no mail is sent")
    private @Nullable String smtpUrl;

    @Option(
            names = "--mail-from",
            paramLabel = "ADDRESS",
            description = "The sender of all mail. It is shown under each merchant's name.")
    private @Nullable String mailFrom;

    @Option(
            names = "--tls-certificate",
            paramLabel = "FILE",
            description = "A PEM certificate chain. Turns on TLS on both ports.")
    private @Nullable Path tlsCertificate;

    @Option(names = "--tls-key", paramLabel = "FILE", description = "The certificate's PEM key, without a password.")
    private @Nullable Path tlsKey;

    @Option(
            names = "--pdf-font",
            paramLabel = "FILE",
            split = ",",
            description = "A TrueType font for scripts that PDFs otherwise lack. May be repeated.")
    private List<Path> pdfFonts = new ArrayList<>();

    @Option(names = "--log-format", paramLabel = "text|json", description = "Default: text")
    private Logs.Format logFormat = Logs.Format.TEXT;

    @Option(names = "--log-requests", description = "Log a line for every call.")
    private boolean logRequests;

    @Option(names = "--demo", description = "Fill a test merchant with a year of varied history, once.")
    private boolean demo;

    private @Nullable Smtp smtp;

    @Override
    public Integer call() throws IOException {
        checkUsage();
        storage.check();
        loadFonts();
        Logs.configure(logFormat, logRequests);
        TlsKeyPair tls = tlsCertificate == null || tlsKey == null ? null : Tls.read(tlsCertificate, tlsKey);
        try (var stop = new StopSignal()) {
            try (StorageOptions.Opened database = storage.open()) {
                Migrations.apply(database.url());
                serve(config(database.url()), tls, stop);
            }
            LoggerFactory.getLogger(Rondo.class).info("Stopped");
            stop.stoppedCleanly();
        }
        return 0;
    }

    private void serve(Config config, @Nullable TlsKeyPair tls, StopSignal stop) throws IOException {
        var welcome = new Welcome(command.commandLine().getOut(), config, storage.embedded(), demo);
        try (var rondo = new Rondo(config, tls, node -> welcome.print(node, tls != null))) {
            stop.await();
            LoggerFactory.getLogger(rondo.getClass()).info("Stopping: finishing the work under way");
        }
    }

    private Config config(DatabaseUrl database) {
        Encryption encryption = storage.unlock(database);
        String token = adminToken == null ? storage.secrets().adminToken() : adminToken;
        return new Config(
                host,
                port,
                grpcPort,
                database,
                token,
                encryption,
                rateLimit,
                allowPrivateWebhooks,
                stripeApiBase,
                stripeRateLimit,
                viesUrl,
                publicUrl,
                smtp,
                InstantSource.system());
    }

    private void loadFonts() {
        try {
            Fonts.use(pdfFonts);
        } catch (IOException e) {
            throw new SetupException("--pdf-font: " + e.getMessage(), e);
        }
    }

    private void checkUsage() {
        require(port >= 0 && port <= 65535, "--port takes 0 to 65535.");
        require(grpcPort >= 0 && grpcPort <= 65535, "--grpc-port takes 0 to 65535.");
        require(port == 0 || port != grpcPort, "--port and --grpc-port must differ.");
        require(!host.isBlank(), "--host takes an address, such as 0.0.0.0.");
        require(rateLimit >= 0 && rateLimit <= 1_000_000, "--rate-limit takes 0 to 1000000.");
        require(
                stripeRateLimit == null || (stripeRateLimit >= 0 && stripeRateLimit <= 1_000_000),
                "--stripe-rate-limit takes 0 to 1000000.");
        require(
                adminToken == null || adminToken.matches("[!-~]+"),
                "--admin-token takes printable ASCII characters, without spaces.");
        require((tlsCertificate == null) == (tlsKey == null), "--tls-certificate and --tls-key go together.");
        require(stripeApiBase == null || isHttp(stripeApiBase), "--stripe-api-base takes an http or https URL.");
        require(viesUrl == null || isHttp(viesUrl), "--vies-url takes an http or https URL.");
        require(
                publicUrl == null || (isHttp(publicUrl) && publicUrl.toString().matches("https?://[^/?#@]+/?")),
                "--public-url takes an http or https URL with no path, such as https://billing.example.com.");
        require((smtpUrl == null) == (mailFrom == null), "--smtp-url and --mail-from go together.");
        try {
            smtp = smtpUrl == null || mailFrom == null ? null : new Smtp(smtpUrl, mailFrom);
        } catch (IllegalArgumentException e) {
            throw new ParameterException(command.commandLine(), e.getMessage(), e);
        }
    }

    private static boolean isHttp(URI url) {
        return url.getHost() != null && String.valueOf(url.getScheme()).matches("https?");
    }

    private void require(boolean holds, String message) {
        if (!holds) {
            throw new ParameterException(command.commandLine(), message);
        }
    }
}
