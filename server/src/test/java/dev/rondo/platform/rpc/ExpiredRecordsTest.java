package dev.rondo.platform.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.db.Database;
import dev.rondo.db.DatabaseUrl;
import dev.rondo.testing.TestDatabase;
import java.time.InstantSource;
import java.util.List;
import org.junit.jupiter.api.Test;

class ExpiredRecordsTest {
    @Test
    void onlyExpiredRecordsGo() {
        DatabaseUrl url = TestDatabase.migrated();
        String insert = "insert into idempotency_record (merchant_id, key, fingerprint, created_at)"
                + " select md5((n % 3)::text)::uuid, ? || n, '', now() - ?::interval from generate_series(1, 1200) n";
        TestDatabase.execute(url, insert, "old", "24:01");
        TestDatabase.execute(url, insert, "young", "23:59");
        try (var database = new Database("prune", url, 1);
                var expired = new ExpiredRecords(database, InstantSource.system())) {
            expired.prune();
        }
        List<String> kept = TestDatabase.sql(
                url, sql -> sql.fetch("select key from idempotency_record").getValues(0, String.class));
        assertThat(kept).hasSize(1200).allMatch(key -> key.startsWith("young"));
    }
}
