package dev.rondo.app;

import static dev.rondo.app.Run.rondo;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rondo.db.DatabaseUrl;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.testing.Api;
import dev.rondo.testing.ServerProcess;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class CommandLineTest {
    private static final String OTHER_KEY = Base64.getEncoder().encodeToString(Encryption.randomBytes(32));

    @TempDir
    Path directory;

    @Test
    void helpNamesTheOptionsAndNoSecret() {
        assertThat(rondo("--help").succeeded()).contains("serve", "backup", "--version");
        assertThat(rondo("keys", "create", "-h").succeeded()).contains("--scopes", "--url");
        assertThat(rondo(Map.of("RONDO_ADMIN_TOKEN", "hush"), "serve", "--help").succeeded())
                .contains("--grpc-port")
                .doesNotContain("hush");
    }

    @Test
    void badUsageExitsWithTwo() {
        rondo().misused("Commands:");
        rondo("serve", "--prot", "1").misused("--prot");
        rondo("serve", "--port", "70000").misused("--port takes");
        rondo(Map.of("RONDO_RATE_LIMIT", "-1"), "serve").misused("--rate-limit takes");
        rondo("serve", "--tls-key", "key.pem").misused("go together");
        rondo("keys", "list").misused("--merchant");
    }

    @Test
    void aServerThatCannotStartSaysWhyInOneLine() throws IOException {
        DatabaseUrl database = TestDatabase.migrated();
        String url = ServerProcess.withPassword(database);
        String key = ServerProcess.ENCRYPTION_KEY;
        serve("--database-url", "mysql://localhost/db", "--encryption-key", key).refused("not a PostgreSQL URL");
        serve("--database-url", "postgres://me@127.0.0.1:1/db", "--encryption-key", key)
                .refused("Cannot use the database");
        serve("--database-url", url).refused("needs --encryption-key");
        serve("--pdf-font", "none.ttf").refused("none.ttf can't be read");
        serve("--encryption-key", "c2hvcnQ=").refused("base64 of 32 bytes");
        serve("--tls-key", "none.pem", "--tls-certificate", "none.pem").refused("none.pem");
        try (var taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            String port = String.valueOf(taken.getLocalPort());
            serve("--database-url", url, "--encryption-key", key, "--port", port)
                    .refused("different --port");
            serve("--database-url", url, "--encryption-key", key, "--grpc-port", port)
                    .refused("different --grpc-port");
        }
        serve("--database-url", url, "--encryption-key", OTHER_KEY).refused("not the one");
        TestDatabase.execute(
                database, "update flyway_schema_history set script = 'V999__later.sql' where version = '1'");
        serve("--database-url", url, "--encryption-key", key).refused("newer release");

        // What the failed starts had opened is closed again.
        await().until(() -> TestDatabase.sql(
                        database,
                        sql -> sql.fetch(
                                        "select pid from pg_stat_activity where datname = current_database() and backend_type = 'client backend'")
                                .size())
                == 1);
    }

    @Test
    void merchantsAndKeysAreMadeListedAndRevoked() throws IOException {
        Files.writeString(directory.resolve("admin.token"), TestServer.ADMIN_TOKEN + "\n");
        URI url = TestServer.shared().url();
        var local = Map.of("RONDO_URL", url.toString(), "RONDO_DATA_DIR", directory.toString());

        String merchant = Api.json(rondo(local, "merchants", "create", "Caf\u00e9\n${x}", "--json")
                        .succeeded())
                .get("id")
                .asText();
        assertThat(rondo(local, "merchants", "list").succeeded())
                .containsPattern(merchant + " +test +test +UTC +Caf\u00e9 \\$\\{x}");
        JsonNode key = Api.json(
                rondo(local, "keys", "create", "--merchant", merchant, "--scopes", "keys:read,catalog:read", "--json")
                        .succeeded());
        String id = key.get("id").asText();
        String secret = key.get("secret").asText();
        assertThat(rondo(local, "keys", "list", "--key", secret).succeeded())
                .contains(id)
                .hasLineCount(3);
        rondo(local, "keys", "revoke", id, "--key", secret).refused("insufficient_permissions");
        rondo(local, "keys", "revoke", id, "--merchant", merchant).succeeded();
        await().until(() -> new Api(url, secret).get("/v1/plans").status() == 401);

        rondo(local, "merchants", "create", "Shop", "--mode", "live").refused("gateway");
        rondo(local, "merchants", "list", "--url", "http://127.0.0.1:1").refused("No server answers");
    }

    private Run serve(String... flags) {
        var environment = Map.of("RONDO_DATA_DIR", directory.toString(), "RONDO_PORT", "0", "RONDO_GRPC_PORT", "0");
        return rondo(
                environment, Stream.concat(Stream.of("serve"), Stream.of(flags)).toArray(String[]::new));
    }
}
