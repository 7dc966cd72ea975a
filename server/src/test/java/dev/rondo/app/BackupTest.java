package dev.rondo.app;

import static dev.rondo.app.Run.rondo;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.db.DatabaseUrl;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.store.EncryptionCheck;
import dev.rondo.testing.Images;
import dev.rondo.testing.ServerProcess;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.Arrays;
import java.util.Base64;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackupTest {
    private static final String KEY = ServerProcess.ENCRYPTION_KEY;

    @TempDir
    Path directory;

    @Test
    void aBackupLeadsToAnotherPostgresOrChangesNothing() throws Exception {
        DatabaseUrl source = TestDatabase.migrated();
        DatabaseUrl target = TestDatabase.empty();
        String into = ServerProcess.withPassword(target);
        Path file = directory.resolve("backup.zip");
        Shop shop;
        String subscription;
        byte[] logo = Images.of("png", 3, 2);
        try (var server = new TestServer(TestServer.config(source));
                Connection connection = source.connect()) {
            EncryptionCheck.require(connection, server.config().encryption());
            shop = server.merchantAt("2027-01-31");
            shop.patch("/v1/settings", Images.asLogo(logo)).ok();
            subscription = shop.subscribe(shop.plan(3000), "'metadata':{'note':'tab\\t \\\\N \u0141'}");
            rondo("backup", file.toString(), "--database-url", ServerProcess.withPassword(source))
                    .succeeded();
        }
        rondo("backup", file.toString(), "--database-url", ServerProcess.withPassword(source))
                .refused("exists already");
        rondo("backup", file + "2", "--data-dir", directory.toString()).refused("no database");

        rondo("restore", file.toString(), "--database-url", into).refused("--encryption-key");
        restore(file, into, Base64.getEncoder().encodeToString(Encryption.randomBytes(32)))
                .refused("not the one");
        Path cut = Files.write(directory.resolve("cut.zip"), Arrays.copyOf(Files.readAllBytes(file), 500));
        restore(cut, into, KEY).refused("as a Rondo backup");
        Path newer = Files.copy(file, directory.resolve("newer.zip"));
        try (var zip = FileSystems.newFileSystem(newer)) {
            Files.writeString(zip.getPath("rondo-backup.properties"), "migrations=V999__later.sql");
        }
        restore(newer, into, KEY).refused("newer release");
        restore(file, into, KEY).succeeded();
        restore(file, into, KEY).refused("not empty");

        try (var server = new TestServer(TestServer.config(target))) {
            Shop moved = shop.on(server.url());
            moved.get("/v1/settings/logo")
                    .has("{'content':'" + Base64.getEncoder().encodeToString(logo) + "'}");
            moved.advanceTo("2027-03-31");
            assertThat(moved.invoiceStatuses(subscription)).containsExactly("paid", "paid", "paid");
            assertThat(moved.subscription(subscription).text("/metadata/note")).isEqualTo("tab\t \\N \u0141");
        }
    }

    private static Run restore(Path file, String url, String key) {
        return rondo("restore", file.toString(), "--database-url", url, "--encryption-key", key);
    }
}
