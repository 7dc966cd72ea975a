package dev.rondo.bench;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.db.DatabaseUrl;
import dev.rondo.testing.TestDatabase;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jooq.impl.DSL;

/** What the same database server does with no Rondo in front of it. Needs {@code pgbench} on the PATH. */
record PostgresAlone(double renewals, double transactions, double selects) {
    private static final int RENEWALS = 100_000;

    static PostgresAlone measure(Path scratch) throws Exception {
        DatabaseUrl database = TestDatabase.empty();
        pgbench(database, "-i", "-q", "-s", "16");
        double transactions = rate(pgbench(database, "-n", "-M", "prepared", "-c", "16", "-j", "2", "-T", "10"));
        double selects = rate(pgbench(database, "-n", "-S", "-M", "prepared", "-c", "16", "-j", "2", "-T", "10"));

        TestDatabase.execute(database, resource("reference-schema.sql"));
        TestDatabase.execute(database, "vacuum analyze");
        Path script = Files.writeString(scratch.resolve("renewal.sql"), resource("reference-renewal.sql"));
        long began = System.nanoTime();
        pgbench(database, "-n", "-f", script.toString(), "-c", "4", "-t", "50");
        double seconds = Load.secondsSince(began);
        assertThat(TestDatabase.<Integer>sql(
                        database, sql -> sql.fetchCount(DSL.table("invoice"), DSL.condition("status = 'paid'"))))
                .isEqualTo(RENEWALS);
        // So that its vacuuming is not put down to Rondo.
        TestDatabase.execute(database, "drop schema public cascade");
        return new PostgresAlone(RENEWALS / seconds, transactions, selects);
    }

    private static String resource(String name) throws IOException {
        try (InputStream text = PostgresAlone.class.getResourceAsStream("/bench/" + name)) {
            return new String(text.readAllBytes(), StandardCharsets.UTF_8);
        }
    }

    private static double rate(String output) {
        return Double.parseDouble(Pattern.compile("tps = ([\\d.]+)")
                .matcher(output)
                .results()
                .findFirst()
                .orElseThrow()
                .group(1));
    }

    private static String pgbench(DatabaseUrl database, String... arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of("pgbench"));
        command.addAll(List.of(arguments));
        command.add(database.toString());
        var builder = new ProcessBuilder(command).redirectErrorStream(true);
        builder.environment().put("PGPASSWORD", requireNonNullElse(database.password(), ""));
        Process process = builder.start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }
}
