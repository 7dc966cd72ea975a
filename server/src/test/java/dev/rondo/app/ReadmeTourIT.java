package dev.rondo.app;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the commands of the README's tour as they are written, but for the ports. */
class ReadmeTourIT {
    @TempDir
    Path directory;

    @Test
    void theTourWorks() throws Exception {
        String readme = Files.readString(Path.of("..", "README.md"));
        String tour = readme.substring(readme.indexOf("## A short tour"), readme.indexOf("## Speed"));
        String script = Pattern.compile("```sh\n(.*?)```", Pattern.DOTALL)
                .matcher(tour)
                .results()
                .map(block -> block.group(1))
                .collect(Collectors.joining());
        try (var server = new ServerProcess(directory).jvmOptions("-XX:TieredStopAtLevel=1")) {
            String key = Pattern.compile("rondo_test_sk_\\w+")
                    .matcher(server.start().output())
                    .results()
                    .findFirst()
                    .orElseThrow()
                    .group();
            String here =
                    script.replace(":8080", ":" + server.url().getPort()).replace(":9090", ":" + server.grpcPort());
            String output = Run.program(List.of("env", "KEY=" + key, "PATH=" + withBuf(), "sh", "-c", here));
            assertThat(output)
                    .containsSubsequence(
                            "\"card_last_four\":\"4242\"",
                            "\"status\":\"active\"",
                            "\"frozen\":true",
                            "\"status\":\"paid\"",
                            "id: 1",
                            "subscription.renewed",
                            "SUBSCRIPTION_STATUS_ACTIVE")
                    .doesNotContain("\"error\"");
        }
    }

    /** The PATH, with the buf that the build fetched for linting. */
    private String withBuf() throws IOException {
        try (Stream<Path> files = Files.walk(Path.of(System.getProperty("localRepository"), "build", "buf", "buf"))) {
            Path buf = Files.copy(
                    files.filter(file -> file.toString().endsWith(".exe"))
                            .max(Comparator.naturalOrder())
                            .orElseThrow(),
                    directory.resolve("buf"));
            Files.setPosixFilePermissions(buf, PosixFilePermissions.fromString("rwx------"));
            return directory + ":" + System.getenv("PATH");
        }
    }
}
