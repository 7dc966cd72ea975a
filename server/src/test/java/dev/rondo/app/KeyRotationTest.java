package dev.rondo.app;

import static dev.rondo.app.Run.rondo;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.db.Backup;
import dev.rondo.db.DatabaseUrl;
import dev.rondo.db.EmbeddedDatabase;
import dev.rondo.db.Migrations;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.store.KeyRotation;
import dev.rondo.testing.FakeStripe;
import dev.rondo.testing.Leftovers;
import dev.rondo.testing.Relay;
import dev.rondo.testing.ServerProcess;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class KeyRotationTest {
    private static final String ROTATE = "rotate-encryption-key";
    private static final String OLD = ServerProcess.ENCRYPTION_KEY;
    private static final String NEW = Secrets.encode(Encryption.randomBytes(Encryption.KEY_BYTES));
    private static final String STRIPE_KEY = "sk_test_rotation";
    private static final String CUSTOMER = "{'email':'ada@example.com'}";

    @TempDir
    Path directory;

    @Test
    void nodesThatHaveBothKeysWorkThroughARotation() throws Exception {
        DatabaseUrl database = TestDatabase.migrated();
        String url = ServerProcess.withPassword(database);
        String[] both = {"--database-url", url, "--encryption-key", OLD, "--new-encryption-key", NEW};
        try (var servers = new Leftovers()) {
            var stripe = servers.add(new FakeStripe());
            var first = servers.add(node(database, stripe, both));
            var second = servers.add(node(database, stripe, both));
            // What the health check of a third node does, which has only the old key.
            Connection forgotten = servers.add(database.connect());
            KeyRotation.follow(forgotten, new Encryption(Secrets.decode(OLD)));
            var tooEarly = CompletableFuture.supplyAsync(() -> rotate(both));
            Shop shop = shopWithSecrets(first, stripe);
            String customer = shop.write("POST", "/v1/customers", CUSTOMER, "before-the-rotation")
                    .id();
            Set<String> secrets = secrets(database, OLD);
            backup("before.zip", both);

            rotate("--database-url", url, "--encryption-key", OLD).refused("Pass --new-encryption-key");
            tooEarly.get().refused("1 running node lacks");
            assertThat(secrets(database, OLD)).isEqualTo(secrets);
            forgotten.close();

            var rotation = CompletableFuture.supplyAsync(() -> rotate(both));
            Map<String, String> written = new HashMap<>();
            do {
                String key = "during-the-rotation-" + written.size();
                Shop through = written.size() % 2 == 0 ? shop : shop.on(second.url());
                written.put(
                        key,
                        through.write("POST", "/v1/customers", CUSTOMER, key)
                                .ok()
                                .id());
                shop.write("POST", "/v1/customers", CUSTOMER, key).ok();
            } while (!rotation.isDone());
            rotation.get().succeeded();
            assertThat(secrets(database, NEW)).containsAll(secrets);
            assertThat(openedBy(database, OLD)).isZero();

            var restarted = servers.add(node(database, stripe, "--database-url", url, "--encryption-key", NEW));
            Shop again = shop.on(restarted.url());
            written.put("before-the-rotation", customer);
            written.forEach((key, id) -> assertThat(
                            again.write("POST", "/v1/customers", CUSTOMER, key).id())
                    .isEqualTo(id));
            again.signUp(again.customer("pm_after"), again.plan(1000)).has("{'status':'active'}");

            rondo("serve", "--database-url", url, "--encryption-key", OLD).refused("not the one");
            rotate("--database-url", url, "--encryption-key", NEW, "--new-encryption-key", OLD)
                    .refused("before");
            assertThat(backup("after.zip", both)).contains(NEW);

            DatabaseUrl restored = TestDatabase.empty();
            restore("before.zip", restored, NEW).refused("the key of its time");

            restore("before.zip", restored, OLD).succeeded();
            assertThat(secrets(restored, OLD)).isEqualTo(secrets);
        }
    }

    @Test
    void aNodeThatMissedTheRotationStopsAndWhatItWroteIsKept() throws Exception {
        DatabaseUrl database = TestDatabase.migrated();
        String url = ServerProcess.withPassword(database);
        String[] both = {"--database-url", url, "--encryption-key", OLD, "--new-encryption-key", NEW};
        Encryption stale =
                options("--database-url", url, "--encryption-key", OLD).unlock(database);
        // More than one batch, and a value that was damaged long ago.
        TestDatabase.execute(database, """
                insert into idempotency_record (merchant_id, key, fingerprint, reply, created_at)
                select gen_random_uuid(), n::text, '', case n when 0 then 'junk' else ?::bytea end, now()
                from generate_series(0, 210) n""", (Object) stale.sealText("early"));
        try (var relay = new Relay(database);
                var servers = new Leftovers()) {
            var cutOff =
                    servers.add(new TestServer(TestServer.config(relay.url()).withEncryption(stale)));
            relay.cut();
            assertThat(rotate(both).succeeded()).contains("210 values were encrypted anew", "1 values were damaged");
            TestDatabase.execute(database, "update idempotency_record set reply = ? where key = '0'", (Object)
                    stale.sealText("late"));
            relay.connectTo(database);

            await().untilAsserted(() ->
                    assertThat(cutOff.admin().get("/healthz").body()).contains("wrong_encryption_key"));
            assertThat(cutOff.admin().get("/admin/merchants").is(503).body()).contains("new key");
        }
        assertThat(secrets(database, NEW)).containsExactlyInAnyOrder("early", "late");
        assertThat(rotate(both).succeeded()).contains("1 values were encrypted anew");
        assertThat(openedBy(database, OLD)).isZero();
    }

    @Test
    void aDataDirectoryLosesNothingWhereverARotationIsInterrupted() throws Exception {
        Path data = directory.resolve("data");
        String[] here = {"--data-dir", data.toString()};
        Path keyFile = data.resolve(Secrets.ENCRYPTION_KEY_FILE);
        Path newKeyFile = data.resolve(Secrets.NEW_KEY_FILE);
        try (var postgres = EmbeddedDatabase.start(data);
                var servers = new Leftovers()) {
            var stripe = servers.add(new FakeStripe());
            DatabaseUrl database = postgres.url();
            rotate(here).refused("Run `rondo serve`");
            Migrations.apply(database);
            var server = servers.add(node(database, stripe, here));
            Shop shop = shopWithSecrets(server, stripe);
            String old = Files.readString(keyFile).strip();
            Set<String> secrets = secrets(database, old);
            TestDatabase.execute(database, """
                        create function die() returns trigger language plpgsql
                        as 'begin perform pg_terminate_backend(pg_backend_pid()), pg_sleep(5); return new; end'""");

            // The command's session dies before the key changes, and then before each kind of value.
            for (String write : List.of(
                    "sealed on encryption_check",
                    "gateway_secret on merchant",
                    "secret on webhook_endpoint",
                    "previous_secret on webhook_endpoint",
                    "reply on idempotency_record")) {
                TestDatabase.execute(
                        database, "create trigger die before update of " + write + " execute function die()");
                rotate(here).refused("run this again");
                TestDatabase.execute(database, "drop trigger die" + write.substring(write.indexOf(' ')));

                assertThat(secrets(database, options(here).unlock(database)))
                        .as(write)
                        .isEqualTo(secrets);
                String included = backup(write + ".zip", here).orElseThrow();
                assertThat(secrets(database, included)).isEqualTo(secrets);
            }
            String fresh = Files.readString(newKeyFile).strip();
            shop.signUp(shop.customer("pm_midway"), shop.plan(1000)).has("{'status':'active'}");
            rotate("--data-dir", data.toString(), "--new-encryption-key", NEW).refused("unfinished");

            DatabaseUrl restored = TestDatabase.empty();
            restore("secret on webhook_endpoint.zip", restored, fresh).succeeded();
            assertThat(secrets(restored, fresh)).isEqualTo(secrets);

            // The database is done, and the command ends before it has replaced the key file.
            rotate(
                            "--database-url",
                            ServerProcess.withPassword(database),
                            "--encryption-key",
                            old,
                            "--new-encryption-key",
                            fresh)
                    .succeeded();
            assertThat(secrets(database, options(here).unlock(database))).containsAll(secrets);

            assertThat(rotate(here).succeeded()).contains("0 values");
            assertThat(keyFile).content().isEqualToIgnoringNewLines(fresh);
            assertThat(newKeyFile).doesNotExist();
            assertThat(openedBy(database, old)).isZero();

            rotate(here).succeeded();
            shop.signUp(shop.customer("pm_after"), shop.plan(2000)).has("{'status':'active'}");
            assertThat(secrets(database, Files.readString(keyFile))).containsAll(secrets);
            try (Stream<Path> files = Files.list(data)) {
                assertThat(files.filter(file -> file.toString().contains(".until-"))
                                .sorted())
                        .satisfiesExactly(
                                file -> assertThat(file).content().isEqualToIgnoringNewLines(old),
                                file -> assertThat(file).content().isEqualToIgnoringNewLines(fresh));
            }
        }
    }

    /** A new binary column must be named here, or be rotated. */
    @Test
    void everyEncryptedColumnIsRotated() {
        List<String> notEncrypted = List.of(
                "api_key.hash",
                "sign_in.hash",
                "idempotency_record.fingerprint",
                "event.data",
                "logo.content",
                "portal_token.hash",
                "merchant.link_key");
        List<String> binary = TestDatabase.sql(
                TestServer.shared().config().database(), sql -> sql.fetch("""
                select table_name || '.' || column_name from information_schema.columns
                where table_schema = 'public' and data_type = 'bytea' and table_name <> 'encryption_check'""").getValues(0, String.class));
        assertThat(binary.stream().filter(column -> !notEncrypted.contains(column)))
                .containsExactlyInAnyOrderElementsOf(KeyRotation.SEALED_COLUMNS.stream()
                        .map(column -> column.getTable().getName() + "." + column.getName())
                        .toList());
    }

    private static Shop shopWithSecrets(TestServer server, FakeStripe stripe) {
        stripe.account(STRIPE_KEY);
        Shop shop = server.merchant(
                "{'name':'Shop','mode':'test','gateway':{'type':'stripe','secret_key':'" + STRIPE_KEY + "'}}");
        String endpoint = shop.write(
                        "POST",
                        "/v1/webhook_endpoints",
                        "{'url':'" + stripe.url() + "/hook','enabled_events':['invoice.voided']}",
                        "the-first-endpoint")
                .ok()
                .id();
        shop.post("/v1/webhook_endpoints/" + endpoint + "/rotate-secret", "{}").ok();
        return shop;
    }

    private static TestServer node(DatabaseUrl database, FakeStripe stripe, String... flags) {
        return new TestServer(TestServer.config(database)
                .withStripeApiBase(stripe.url())
                .withEncryption(options(flags).unlock(database)));
    }

    private static StorageOptions options(String... flags) {
        return CommandLine.populateCommand(new StorageOptions(), flags);
    }

    private static Run rotate(String... flags) {
        return rondo(Stream.concat(Stream.of(ROTATE), Stream.of(flags)).toArray(String[]::new));
    }

    /** Returns the key that the backup includes. */
    @CanIgnoreReturnValue
    private Optional<String> backup(String name, String... flags) {
        Path file = directory.resolve(name);
        rondo(Stream.concat(Stream.of("backup", file.toString(), "--include-key"), Stream.of(flags))
                        .toArray(String[]::new))
                .succeeded();
        return Backup.open(file).encryptionKey();
    }

    private Run restore(String name, DatabaseUrl into, String key) {
        return rondo(
                "restore",
                directory.resolve(name).toString(),
                "--database-url",
                ServerProcess.withPassword(into),
                "--encryption-key",
                key);
    }

    /** What a node that has only this key reads. */
    private static Set<String> secrets(DatabaseUrl database, String key) {
        return secrets(
                database,
                options("--database-url", ServerProcess.withPassword(database), "--encryption-key", key)
                        .unlock(database));
    }

    private static Set<String> secrets(DatabaseUrl database, Encryption encryption) {
        return sealed(database).stream().map(encryption::openText).collect(Collectors.toSet());
    }

    private static long openedBy(DatabaseUrl database, String key) {
        return sealed(database).stream()
                .filter(new Encryption(Secrets.decode(key))::isUnderCurrentKey)
                .count();
    }

    private static List<byte[]> sealed(DatabaseUrl database) {
        return TestDatabase.sql(
                database,
                sql -> KeyRotation.SEALED_COLUMNS.stream()
                        .flatMap(
                                column -> sql
                                        .select(column)
                                        .from(column.getTable())
                                        .where(column.isNotNull())
                                        .fetch(column)
                                        .stream())
                        .toList());
    }
}
