package dev.rondo.db;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.apache.commons.io.file.PathUtils;

/**
 * A durable PostgreSQL that lives in a data directory and answers on loopback, to a generated password.
 *
 * <p>It runs until {@link #close}, even through the JVM's shutdown, so that its owner can drain first.
 */
public final class EmbeddedDatabase implements AutoCloseable {
    private static final String HOST = "127.0.0.1";
    private static final String USER = "rondo";
    private static final String CLUSTER = "postgres";
    private static final String PID_FILE = CLUSTER + "/postmaster.pid";
    private static final String PASSWORD_FILE = "postgres.password";
    private static final String LOG_FILE = "postgres.log";

    /** Given on the command line, where no configuration file can undo them. */
    private static final String GUARANTEES = "-c fsync=on -c synchronous_commit=on -c full_page_writes=on"
            + " -c unix_socket_directories= -c listen_addresses=" + HOST;

    /** Written once to postgresql.conf, where an operator may change them. */
    private static final String TUNING = """

            # Set by Rondo for a small server that writes a lot.
            max_connections = 200
            shared_buffers = 512MB
            # After a checkpoint each page is logged whole, which slows a long billing run if it happens every minute.
            max_wal_size = 16GB
            checkpoint_timeout = 15min
            random_page_cost = 1.1
            jit = off
            timezone = 'UTC'
            log_timezone = 'UTC'
            log_checkpoints = off
            # Statements and the details of errors would put customers' data in the log.
            log_min_error_statement = panic
            log_error_verbosity = terse
            """;

    private final Path directory;
    private final DataDirectoryLock lock;
    private final PostgresPrograms programs;
    private final DatabaseUrl url;

    private EmbeddedDatabase(Path directory, DataDirectoryLock lock) throws IOException {
        this.directory = directory;
        this.lock = lock;
        this.programs = PostgresPrograms.unpack(directory);
        if (!exists(directory)) {
            initialize();
        }
        stop(); // A JVM that was killed leaves its PostgreSQL running.
        int port = freePort();
        this.url = url(directory, port);
        launch(port);
    }

    /**
     * Starts the database in {@code dataDir}, making both if need be.
     *
     * @throws SetupException if the directory is in use or unusable, or PostgreSQL does not start
     */
    public static EmbeddedDatabase start(Path dataDir) {
        try {
            if (!Files.isDirectory(dataDir)) {
                Files.createDirectories(dataDir, permissions("rwx------"));
            }
            Path directory = dataDir.toRealPath();
            var lock = DataDirectoryLock.acquire(directory);
            try {
                return new EmbeddedDatabase(directory, lock);
            } catch (IOException | RuntimeException e) {
                lock.close();
                throw e;
            }
        } catch (IOException e) {
            throw new SetupException("Cannot start PostgreSQL in " + dataDir + ": " + describe(e), e);
        }
    }

    /** The database already running in {@code dataDir}, for a command that works beside the server. */
    public static Optional<DatabaseUrl> running(Path dataDir) {
        try {
            if (!Files.isDirectory(dataDir) || !isRunning(dataDir.toRealPath())) {
                return Optional.empty();
            }
            List<String> lines = Files.readAllLines(dataDir.resolve(PID_FILE), ISO_8859_1);
            return Optional.of(url(dataDir, Integer.parseInt(lines.get(3))));
        } catch (IOException e) {
            throw new SetupException("Cannot read the data directory " + dataDir + ": " + describe(e), e);
        }
    }

    /** Whether a database was ever made in {@code dataDir}. */
    public static boolean exists(Path dataDir) {
        return Files.exists(dataDir.resolve(CLUSTER));
    }

    public DatabaseUrl url() {
        return url;
    }

    /** Ends open sessions and stops PostgreSQL cleanly. The data stays. */
    @Override
    public synchronized void close() {
        if (lock.isHeld()) {
            try (lock) {
                stop();
            } catch (IOException e) {
                throw new UncheckedIOException("Cannot stop PostgreSQL in " + directory, e);
            }
        }
    }

    /** Makes the cluster under another name, so that an interrupted first start leaves no half-made database. */
    private void initialize() throws IOException {
        Path partial = directory.resolve(CLUSTER + ".new");
        if (Files.exists(partial)) {
            PathUtils.deleteDirectory(partial);
        }
        writeNewPassword();
        programs.run(
                partial,
                "initdb",
                "--username=" + USER,
                "--pwfile=" + PASSWORD_FILE,
                "--auth=scram-sha-256",
                "--encoding=UTF8",
                // The built-in provider knows Unicode's cases, and no system update changes its order under an index.
                "--locale=C",
                "--locale-provider=builtin",
                "--builtin-locale=C.UTF-8");
        Files.writeString(partial.resolve("postgresql.conf"), TUNING, APPEND, SYNC);
        Files.move(partial, directory.resolve(CLUSTER));
    }

    private void writeNewPassword() throws IOException {
        byte[] secret = new byte[24];
        new SecureRandom().nextBytes(secret);
        Path file = directory.resolve(PASSWORD_FILE);
        Files.deleteIfExists(file);
        Files.createFile(file, permissions("rw-------"));
        Files.writeString(file, HexFormat.of().formatHex(secret), WRITE, SYNC);
    }

    private void launch(int port) throws IOException {
        // No PostgreSQL is running here, so any pid file is stale. It is removed because its process id may belong to
        // another program by now, which would keep PostgreSQL from starting.
        Files.deleteIfExists(directory.resolve(PID_FILE));
        String options = GUARANTEES + " -p " + port + " -c " + marker(directory);
        try {
            programs.run(directory.resolve(CLUSTER), "pg_ctl", "start", "-t", "3600", "-l", LOG_FILE, "-o", options);
        } catch (IOException e) {
            Path log = directory.resolve(LOG_FILE);
            throw Files.exists(log) ? new IOException(e.getMessage() + " It is in " + log, e) : e;
        }
    }

    private void stop() throws IOException {
        if (isRunning(directory)) {
            programs.run(directory.resolve(CLUSTER), "pg_ctl", "stop", "--mode=fast", "--timeout=600");
        }
    }

    private static boolean isRunning(Path directory) throws IOException {
        Path file = directory.resolve(PID_FILE);
        return Files.exists(file)
                && Files.readString(file, ISO_8859_1)
                        .lines()
                        .findFirst()
                        .filter(pid -> pid.matches("\\d{1,10}"))
                        .flatMap(pid -> ProcessHandle.of(Long.parseLong(pid)))
                        .flatMap(process -> process.info().commandLine())
                        .filter(command -> command.contains(marker(directory)))
                        .isPresent();
    }

    /** An argument that tells this directory's PostgreSQL from any other process, even one serving a copy of it. */
    private static String marker(Path directory) {
        return "cluster_name=rondo-"
                + UUID.nameUUIDFromBytes(directory.toString().getBytes(UTF_8));
    }

    private static DatabaseUrl url(Path directory, int port) throws IOException {
        String password = Files.readString(directory.resolve(PASSWORD_FILE)).strip();
        return new DatabaseUrl(HOST + ":" + port, "postgres", USER, password, Map.of());
    }

    private static int freePort() throws IOException {
        try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    private static FileAttribute<?> permissions(String mode) {
        return PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(mode));
    }

    /** Describes a file error in words, since the commonest ones have only a path for a message. */
    static String describe(IOException e) {
        if (e instanceof AccessDeniedException) {
            return "this user has no access to " + e.getMessage();
        }
        if (e instanceof NoSuchFileException) {
            return e.getMessage() + " is missing";
        }
        if (e instanceof FileAlreadyExistsException) {
            return e.getMessage() + " is not a directory";
        }
        return String.valueOf(e.getMessage());
    }
}
