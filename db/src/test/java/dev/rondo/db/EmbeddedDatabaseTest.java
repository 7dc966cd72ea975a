package dev.rondo.db;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.SQLException;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EmbeddedDatabaseTest {
    private static Path directory;

    @BeforeAll
    static void chooseAnAwkwardPath(@TempDir Path parent) {
        directory = parent.resolve("Ann's $data dir");
    }

    @AfterEach
    void leavesNothingRunning() {
        assertThat(EmbeddedDatabase.running(directory)).isEmpty();
    }

    @Test
    void isDurablePrivateAndUnicode() throws Exception {
        try (var database = EmbeddedDatabase.start(directory)) {
            var expected = Map.of(
                    "fsync", "on",
                    "synchronous_commit", "on",
                    "listen_addresses", "127.0.0.1",
                    "unix_socket_directories", "",
                    "server_encoding", "UTF8",
                    "shared_buffers", "512MB");
            for (var setting : expected.entrySet()) {
                assertThat(Sql.value(database.url(), "show " + setting.getKey()))
                        .as(setting.getKey())
                        .isEqualTo(setting.getValue());
            }
            assertThat(Sql.value(database.url(), "select lower('ŁÓDŹ')")).isEqualTo("łódź");
        }
    }

    @Test
    void admitsOnlyTheGeneratedPassword() throws Exception {
        try (var database = EmbeddedDatabase.start(directory)) {
            var url = database.url();
            assertThat(Sql.value(url, "select string_agg(distinct auth_method, ',') from pg_hba_file_rules"))
                    .isEqualTo("scram-sha-256");
            assertThat(Files.getPosixFilePermissions(directory.resolve("postgres.password")))
                    .isEqualTo(PosixFilePermissions.fromString("rw-------"));
            var wrong = new DatabaseUrl(url.servers(), url.database(), url.user(), "wrong", Map.of());
            assertThatThrownBy(wrong::connect).hasMessageContaining("password authentication failed");
        }
    }

    @Test
    void keepsItsDataAndIsOutOfReachOnceClosed() throws Exception {
        var first = EmbeddedDatabase.start(directory);
        try (first) {
            Sql.execute(first.url(), "create table kept as select 'yes'");
        }
        assertThatThrownBy(() -> Migrations.apply(first.url()))
                .isInstanceOf(SetupException.class)
                .hasMessageStartingWith("Cannot use the database at " + first.url());
        try (var second = EmbeddedDatabase.start(directory)) {
            first.close();
            assertThat(Sql.value(second.url(), "table kept")).isEqualTo("yes");
        }
    }

    @Test
    void refusesASecondServerInThisProcessOrAnother() throws Exception {
        try (var database = EmbeddedDatabase.start(directory)) {
            assertThatThrownBy(() -> EmbeddedDatabase.start(directory))
                    .isInstanceOf(SetupException.class)
                    .hasMessageStartingWith("Another Rondo is using");
            Process other = Owner.spawn();
            try {
                assertThat(other.inputReader(UTF_8).readLine()).contains("Another Rondo is using");
            } finally {
                other.destroyForcibly().waitFor();
            }
            assertThat(EmbeddedDatabase.running(directory)).contains(database.url());
        }
    }

    @Test
    void replacesTheOrphanOfAKilledServer() throws Exception {
        Process owner = Owner.spawn();
        assertThat(owner.inputReader(UTF_8).readLine()).isEqualTo("ready");
        owner.destroyForcibly().waitFor();
        var orphan = EmbeddedDatabase.running(directory).orElseThrow();
        Sql.execute(orphan, "create table orphaned as select 'yes'");

        try (var database = EmbeddedDatabase.start(directory)) {
            assertThat(Sql.value(database.url(), "table orphaned")).isEqualTo("yes");
        }
        assertThatThrownBy(orphan::connect).isInstanceOf(SQLException.class);
    }

    @Test
    void outlivesTheStartOfTheJvmsShutdown() throws Exception {
        Process owner = Owner.spawn();
        var output = owner.inputReader(UTF_8);
        assertThat(output.readLine()).isEqualTo("ready");
        owner.toHandle().destroy();
        assertThat(output.readLine()).isEqualTo("drained");
        owner.waitFor();
    }

    @Test
    void sparesAStrangerThatHasInheritedTheProcessId() throws Exception {
        EmbeddedDatabase.start(directory).close();
        Process stranger = new ProcessBuilder("sleep", "60").start();
        Files.writeString(directory.resolve("postgres/postmaster.pid"), stranger.pid() + "\n");
        try (var database = EmbeddedDatabase.start(directory)) {
            assertThat(Sql.value(database.url(), "select 1")).isEqualTo("1");
            assertThat(stranger.isAlive()).isTrue();
        } finally {
            stranger.destroy();
        }
    }

    @Test
    void saysWhenTheDirectoryIsAFile(@TempDir Path parent) throws Exception {
        Path file = Files.createFile(parent.resolve("file"));
        assertThatThrownBy(() -> EmbeddedDatabase.start(file))
                .isInstanceOf(SetupException.class)
                .hasMessageEndingWith("is not a directory");
    }

    /** Another JVM that owns the directory, and goes on using its database for a while when told to stop. */
    static final class Owner {
        private Owner() {}

        static Process spawn() throws IOException {
            var builder = new ProcessBuilder(
                    Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                    "-XX:TieredStopAtLevel=1",
                    "-classpath",
                    System.getProperty("java.class.path"),
                    Owner.class.getName(),
                    directory.toString());
            builder.environment().remove("JAVA_TOOL_OPTIONS");
            return builder.redirectErrorStream(true).start();
        }

        public static void main(String[] args) throws InterruptedException {
            var database = EmbeddedDatabase.start(Path.of(args[0]));
            Runtime.getRuntime().addShutdownHook(new Thread(() -> drain(database)));
            System.out.println("ready");
            Thread.sleep(60_000);
        }

        private static void drain(EmbeddedDatabase database) {
            try (database) {
                System.out.println(Sql.value(database.url(), "select 'drained' from pg_sleep(0.3)"));
            } catch (SQLException e) {
                throw new IllegalStateException(e);
            }
        }
    }
}
