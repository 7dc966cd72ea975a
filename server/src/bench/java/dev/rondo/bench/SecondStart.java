package dev.rondo.bench;

import static org.awaitility.Awaitility.await;

import dev.rondo.testing.ServerProcess;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;

/** How long {@code ./rondo serve} takes to be ready on a data directory that it has used before, and what it then holds. */
record SecondStart(double seconds, long idleMegabytes) {
    private static final Duration IDLE = Duration.ofSeconds(20);

    static SecondStart measure(Path directory) throws Exception {
        try (var server = new ServerProcess(directory).throughLauncher(Bench.LAUNCHER)) {
            server.start();
            // The launcher makes its class-data archive in the background, half a minute into the first run.
            await().atMost(Duration.ofMinutes(2)).until(() -> {
                try (Stream<Path> files = Files.list(Bench.LAUNCHER.toRealPath().resolveSibling("server/target"))) {
                    return files.noneMatch(file -> file.getFileName().toString().startsWith("loaded-"));
                }
            });
            server.stop();
            long began = System.nanoTime();
            server.start();
            double seconds = Load.secondsSince(began);
            Thread.sleep(IDLE.toMillis());
            Process ps = new ProcessBuilder("ps", "-o", "rss=", "-p", String.valueOf(server.pid())).start();
            long kilobytes =
                    Long.parseLong(new String(ps.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip());
            server.stop();
            return new SecondStart(seconds, kilobytes / 1024);
        }
    }
}
