package dev.rondo.app;

import static dev.rondo.app.Run.rondo;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.db.EmbeddedDatabase;
import dev.rondo.testing.Api;
import dev.rondo.testing.ServerProcess;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The life of a server with an embedded database, told in one story because every start takes seconds. */
class ServeIT {
    private static final String QUICK_START = "-XX:TieredStopAtLevel=1";

    @TempDir
    Path directory;

    @Test
    void firstStartCrashBackupStopAndRestore() throws Exception {
        String backup = directory.resolve("backup.zip").toString();
        try (var server = new ServerProcess(directory.resolve("a path with spaces"))
                .jvmOptions(QUICK_START)
                .environment("RONDO_ADMIN_TOKEN", "")) {
            String welcome = server.start().output();
            String data = server.dataDir().toString();
            var shop = new Api(server.url(), find(welcome, "epd_test_sk_\\w+").get(0));
            followTheTour(welcome, shop);
            for (String secret : List.of("admin.token", "encryption.key")) {
                assertThat(PosixFilePermissions.toString(
                                Files.getPosixFilePermissions(server.dataDir().resolve(secret))))
                        .isEqualTo("rw-------");
            }
            assertThat(Run.program(ServerProcess.command(
                            List.of(QUICK_START),
                            List.of(
                                    "merchants",
                                    "list",
                                    "--data-dir",
                                    data,
                                    "--url",
                                    server.url().toString()))))
                    .contains("Test merchant");
            rondo("serve", "--data-dir", data).refused("Another Rondo");

            String customer =
                    shop.post("/v1/customers", "{'email':'last@example.com'}").id();
            server.kill();
            assertThat(server.start().output())
                    .contains("/dashboard/sign-in?link=")
                    .doesNotContain("_sk_", "WARN", "ERROR");
            shop.get("/v1/customers/" + customer).ok();
            assertThat(invoices(shop)).hasSize(13);

            rondo("backup", backup, "--data-dir", data, "--include-key").succeeded();
            assertThat(server.stop()).as(server.output()).isZero();
            assertThat(EmbeddedDatabase.running(server.dataDir())).isEmpty();

            try (var restored = new ServerProcess(directory.resolve("restored")).jvmOptions(QUICK_START)) {
                rondo("restore", backup, "--data-dir", restored.dataDir().toString())
                        .succeeded();
                var again = new Api(restored.start().url(), shop.key());
                Instant now = Instant.parse(again.get("/v1/test/clock").text("/now"));
                again.post("/v1/test/clock", "{'now':'" + now.plus(Duration.ofDays(35)) + "'}")
                        .ok();
                assertThat(invoices(again)).hasSize(14).containsOnly("paid");
                assertThat(restored.stop()).isZero();
            }
        }
    }

    private static void followTheTour(String welcome, Api shop) throws Exception {
        List<String> commands = find(welcome, "curl (.*\\\\\n)+.*");
        assertThat(Run.program(List.of("sh", "-c", commands.get(0) + " -s"))).contains("\"status\":\"active\"");
        assertThat(invoices(shop)).containsExactly("paid");
        assertThat(Run.program(List.of("sh", "-c", commands.get(1) + " -s"))).doesNotContain("error");
        assertThat(invoices(shop)).hasSize(13).containsOnly("paid");
        var prefixed = new Api(shop.url(), find(welcome, "rondo_test_sk_\\w+").get(0));
        assertThat(prefixed.get("/v1/subscriptions").text("/data/0/id")).startsWith("sub_");
    }

    private static List<String> invoices(Api shop) {
        return shop.get("/v1/invoices?limit=100").column("/status");
    }

    private static List<String> find(String text, String pattern) {
        return Pattern.compile(pattern)
                .matcher(text)
                .results()
                .map(match -> match.group())
                .toList();
    }
}
