package dev.rondo;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.db.DatabaseUrl;
import dev.rondo.testing.TestDatabase;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The rule that lets the tables be sharded by merchant. */
class SchemaTest {
    private static final String BREACHES = """
            with owned as (
                select class.oid, relname, attnum
                from pg_class class
                left join pg_attribute on attrelid = class.oid and attname = 'merchant_id' and attnotnull
                where relkind in ('r', 'p') and relnamespace = current_schema()::regnamespace
                    and relname not in ('merchant', 'encryption_check', 'flyway_schema_history'))
            select relname::text from owned
            where attnum is null or not exists (select from pg_index where indrelid = owned.oid and indisprimary)
            union select indexrelid::regclass::text from owned join pg_index on indrelid = owned.oid
            where indisunique and indkey[0] <> attnum
            union select conname::text from owned join pg_constraint on conrelid = owned.oid
            where contype = 'f' and conkey[1] <> attnum""";

    @Test
    void everyKeyOfAMerchantsTableBeginsWithMerchantId() {
        DatabaseUrl database = TestDatabase.migrated();
        assertThat(breaches(database)).isEmpty();

        TestDatabase.execute(database, """
                create table unowned (id uuid primary key);
                create table careless (merchant_id uuid, id uuid unique, other uuid references unowned,
                    primary key (merchant_id, id))""");
        assertThat(breaches(database)).containsExactlyInAnyOrder("unowned", "careless_id_key", "careless_other_fkey");
    }

    private static List<String> breaches(DatabaseUrl database) {
        return TestDatabase.sql(database, sql -> sql.fetch(BREACHES).getValues(0, String.class));
    }
}
