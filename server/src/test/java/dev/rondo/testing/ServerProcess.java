package dev.rondo.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.db.DatabaseUrl;
import dev.rondo.db.EmbeddedDatabase;
import dev.rondo.platform.encryption.Encryption;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A real {@code rondo serve} process on free loopback ports: the jar named by the system property {@code rondo.jar},
 * or else the classes of this JVM. It keeps its ports, data and output file across restarts.
 */
public final class ServerProcess implements AutoCloseable {
    /** The same key as that of a {@link TestServer}, so that the two can share a database. */
    public static final String ENCRYPTION_KEY = Base64.getEncoder().encodeToString(new byte[Encryption.KEY_BYTES]);

    private static final Duration PATIENCE = Duration.ofMinutes(2);

    private final Path directory;
    private final Map<String, String> environment = new HashMap<>();
    private final List<String> jvmOptions = new ArrayList<>();
    private final List<String> flags = new ArrayList<>();
    private final int port;
    private final int grpcPort;
    private Path launcher;
    private Process process;
    private int outputBeforeStart;

    /** With an embedded database under {@code directory}, which also gets the output. Nothing runs until {@link #start}. */
    public ServerProcess(Path directory) {
        this.directory = directory;
        InetAddress loopback = InetAddress.getLoopbackAddress();
        try (var first = new ServerSocket(0, 1, loopback);
                var second = new ServerSocket(0, 1, loopback)) {
            port = first.getLocalPort();
            grpcPort = second.getLocalPort();
            Files.createDirectories(directory);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        // In the environment, where a flag overrides them.
        environment.put("RONDO_PORT", String.valueOf(port));
        environment.put("RONDO_GRPC_PORT", String.valueOf(grpcPort));
        environment.put("RONDO_ADMIN_TOKEN", TestServer.ADMIN_TOKEN);
        environment.put("RONDO_STRIPE_API_BASE", "http://127.0.0.1:1");
    }

    /** A node on a database that others may share. */
    public static ServerProcess on(DatabaseUrl database, Path directory) {
        return new ServerProcess(directory)
                .environment("RONDO_DATABASE_URL", withPassword(database))
                .environment("RONDO_ENCRYPTION_KEY", ENCRYPTION_KEY);
    }

    /** As {@code --database-url} takes it. */
    public static String withPassword(DatabaseUrl url) {
        var options = new HashMap<>(url.options());
        Optional.ofNullable(url.user()).ifPresent(user -> options.put("user", user));
        Optional.ofNullable(url.password()).ifPresent(password -> options.put("password", password));
        return new DatabaseUrl(url.servers(), url.database(), null, null, options).jdbcUrl();
    }

    /** The words that run {@code rondo} with these arguments. */
    public static List<String> command(List<String> jvmOptions, List<String> arguments) {
        var words = new ArrayList<String>();
        words.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        // As the launcher does: from Java 24 on, the JVM otherwise warns about Armeria and Netty.
        words.add("-Dsun.misc.unsafe.memory.access=allow");
        words.addAll(jvmOptions);
        String jar = System.getProperty("rondo.jar");
        String classes = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .map(entry -> Path.of(entry).toAbsolutePath().toString())
                .collect(Collectors.joining(File.pathSeparator));
        words.addAll(jar == null ? List.of("-cp", classes, "dev.rondo.app.Main") : List.of("-jar", jar));
        words.addAll(arguments);
        return words;
    }

    @CanIgnoreReturnValue
    public ServerProcess flags(String... more) {
        flags.addAll(List.of(more));
        return this;
    }

    @CanIgnoreReturnValue
    public ServerProcess jvmOptions(String... more) {
        jvmOptions.addAll(List.of(more));
        return this;
    }

    /** Runs this script, with the JVM options that it picks, instead of Java itself. */
    @CanIgnoreReturnValue
    public ServerProcess throughLauncher(Path script) {
        launcher = script.toAbsolutePath();
        return this;
    }

    /** An empty value counts as none. */
    @CanIgnoreReturnValue
    public ServerProcess environment(String name, String value) {
        environment.put(name, value);
        return this;
    }

    /** Starts the process, or starts it again, and waits until it is ready. */
    @CanIgnoreReturnValue
    public ServerProcess start() {
        return launch().awaitReady();
    }

    /** Starts the process without waiting. */
    @CanIgnoreReturnValue
    public ServerProcess launch() {
        assertThat(alive()).as("the server is running already").isFalse();
        outputBeforeStart = wholeOutput().length();
        var words = new ArrayList<>(launcher == null ? command(jvmOptions, List.of()) : List.of(launcher.toString()));
        words.add("serve");
        words.addAll(flags);
        var builder = new ProcessBuilder(words)
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(outputFile().toFile()));
        builder.environment().keySet().removeIf(name -> name.startsWith("RONDO_"));
        builder.environment().putAll(environment);
        try {
            process = builder.start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return this;
    }

    @CanIgnoreReturnValue
    public ServerProcess awaitReady() {
        awaitWhileAlive(this::ready);
        return this;
    }

    /** Waits until the server has printed the text since its last start, and returns all that it has printed since. */
    @CanIgnoreReturnValue
    public String awaitOutput(String text) {
        awaitWhileAlive(() -> output().contains(text));
        return output();
    }

    public boolean ready() {
        try {
            return admin().get("/healthz").status() == 200;
        } catch (UncheckedIOException e) {
            return false;
        }
    }

    public boolean alive() {
        return process != null && process.isAlive();
    }

    public long pid() {
        return process.pid();
    }

    /** {@code kill -9}. An embedded PostgreSQL lives on, until the next start or {@link #close}. */
    public void kill() {
        process.destroyForcibly();
        awaitExit();
    }

    /** SIGTERM, without waiting. */
    public void terminate() {
        process.destroy();
    }

    /** SIGTERM; returns the exit status. */
    @CanIgnoreReturnValue
    public int stop() {
        terminate();
        return awaitExit();
    }

    @CanIgnoreReturnValue
    public int awaitExit() {
        return process.onExit()
                .orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS)
                .join()
                .exitValue();
    }

    public URI url() {
        return URI.create("http://127.0.0.1:" + port);
    }

    public int grpcPort() {
        return grpcPort;
    }

    public Api admin() {
        return new Api(url(), TestServer.ADMIN_TOKEN);
    }

    public Path dataDir() {
        return directory.resolve("data");
    }

    /** Standard output and error since the last start. */
    public String output() {
        return wholeOutput().substring(outputBeforeStart);
    }

    /** Standard output and error of every start. */
    public Path outputFile() {
        return directory.resolve("output.log");
    }

    /** Kills the server, and stops the PostgreSQL that it leaves behind. */
    @Override
    public void close() {
        if (alive()) {
            kill();
        }
        if (EmbeddedDatabase.running(dataDir()).isPresent()) {
            EmbeddedDatabase.start(dataDir()).close();
        }
        assertThat(wholeOutput().lines())
                .as("buffers that Netty reports as leaked")
                .noneMatch(line -> line.contains("LEAK:"));
    }

    private void awaitWhileAlive(BooleanSupplier condition) {
        await().atMost(PATIENCE).pollInterval(Duration.ofMillis(50)).until(() -> !alive() || condition.getAsBoolean());
        assertThat(alive()).as(() -> "The server ended:\n" + output()).isTrue();
    }

    private String wholeOutput() {
        try {
            return Files.exists(outputFile())
                    ? new String(Files.readAllBytes(outputFile()), StandardCharsets.UTF_8)
                    : "";
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
