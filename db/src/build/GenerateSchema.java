import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HexFormat;
import org.flywaydb.core.Flyway;
import org.jooq.codegen.GenerationTool;
import org.jooq.meta.jaxb.Configuration;
import org.jooq.meta.jaxb.Database;
import org.jooq.meta.jaxb.ForcedType;
import org.jooq.meta.jaxb.Generate;
import org.jooq.meta.jaxb.Generator;
import org.jooq.meta.jaxb.Target;
import org.slf4j.LoggerFactory;

/**
 * Migrates a throw-away PostgreSQL and generates jOOQ classes from it, unless they are up to date.
 *
 * <p>Maven runs it in the module's directory with the migrations directory, the output directory and jOOQ's version.
 */
final class GenerateSchema {
    private GenerateSchema() {}

    public static void main(String[] args) throws Exception {
        Path migrations = Path.of(args[0]);
        Path output = Path.of(args[1]).toAbsolutePath();
        Path stamp = output.resolve("inputs.sha256");
        String inputs = fingerprint(migrations) + " " + args[2];
        if (Files.exists(stamp) && Files.readString(stamp).equals(inputs)) {
            return;
        }
        Files.deleteIfExists(stamp);
        generate(migrations, output);
        Files.createDirectories(output);
        Files.writeString(stamp, inputs);
    }

    private static String fingerprint(Path migrations) throws Exception {
        var digest = MessageDigest.getInstance("SHA-256");
        digest.update(Files.readAllBytes(Path.of("src/build/GenerateSchema.java")));
        try (var files = Files.list(migrations)) {
            for (Path file : files.sorted().toList()) {
                digest.update(Files.readAllBytes(file));
            }
        }
        return HexFormat.of().formatHex(digest.digest());
    }

    private static void generate(Path migrations, Path output) throws Exception {
        ((Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME)).setLevel(Level.WARN);
        try (var postgres = EmbeddedPostgres.start()) {
            Flyway.configure()
                    .dataSource(postgres.getPostgresDatabase())
                    .locations("filesystem:" + migrations)
                    .load()
                    .migrate();
            var tool = new GenerationTool();
            tool.setDataSource(postgres.getPostgresDatabase());
            tool.run(new Configuration().withGenerator(generator(output)));
        }
    }

    private static Generator generator(Path output) {
        return new Generator()
                .withDatabase(new Database()
                        .withInputSchema("public")
                        .withOutputSchemaToDefault(true)
                        .withExcludes("flyway_schema_history")
                        .withForcedTypes(new ForcedType()
                                .withName("INSTANT")
                                .withIncludeTypes("(?i:timestamptz|timestamp.*with\\ time\\ zone)(\\(\\d\\))?")))
                .withGenerate(new Generate().withImplicitJoinPathsToOne(false).withImplicitJoinPathsToMany(false))
                .withTarget(new Target().withPackageName("dev.rondo.db.schema").withDirectory(output.toString()));
    }
}
