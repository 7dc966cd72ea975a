package dev.rondo.db;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.net.URLDecoder;
import java.net.URLEncoder;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Where a PostgreSQL database is, and how to sign in to it.
 *
 * @param servers {@code host[:port]}, or several with commas between them
 * @param options driver parameters such as {@code sslmode}, without the user and password
 */
public record DatabaseUrl(
        String servers,
        String database,
        @Nullable String user,
        @Nullable String password,
        Map<String, String> options) {

    private static final Pattern URL = Pattern.compile("(?<scheme>postgres|postgresql|jdbc:postgresql)://"
            + "(?:(?<user>[^:/?]*)(?::(?<password>[^/?]*))?@)?"
            + "(?<servers>[^/?@]*)(?:/(?<database>[^/?@]*))?(?:\\?(?<query>.*))?");
    private static final Pattern SERVER = Pattern.compile("(?:[\\w.-]+|\\[[\\p{XDigit}:.]+])(?::(?<port>\\d{1,5}))?");

    /** The parameters that psql and the JDBC driver spell differently. */
    private static final Map<String, String> JDBC_NAMES =
            Map.of("connect_timeout", "connectTimeout", "application_name", "ApplicationName");

    /** The driver's {@code targetServerType} for each value of psql's {@code target_session_attrs}. */
    private static final Map<String, String> SERVER_TYPES = Map.of(
            "any",
            "any",
            "read-write",
            "primary",
            "primary",
            "primary",
            "read-only",
            "secondary",
            "standby",
            "secondary",
            "prefer-standby",
            "preferSecondary");

    public DatabaseUrl {
        options = Map.copyOf(options);
    }

    /** Reads {@code postgres://…} or {@code jdbc:postgresql://…}. A refusal never quotes the text: it holds a secret. */
    public static DatabaseUrl parse(String text) {
        Matcher url = URL.matcher(text.strip());
        if (!url.matches()) {
            throw invalid("is not a PostgreSQL URL");
        }
        for (String server : url.group("servers").split(",", -1)) {
            checkServer(server);
        }
        String database = url.group("database");
        if (database == null || database.isEmpty()) {
            throw invalid("names no database");
        }
        boolean jdbc = url.group("scheme").startsWith("jdbc:");
        var options = options(Objects.requireNonNullElse(url.group("query"), ""), jdbc);
        for (String name : new String[] {"user", "password"}) {
            if (url.group(name) != null) {
                options.putIfAbsent(name, decode(url.group(name), false));
            }
        }
        String wanted = options.remove("target_session_attrs");
        if (wanted != null) {
            String type = SERVER_TYPES.get(wanted);
            if (type == null) {
                throw new SetupException(
                        "The database URL has an unknown target_session_attrs. Leave it out, or write read-write.");
            }
            options.putIfAbsent("targetServerType", type);
        }
        String user = options.remove("user");
        String password = options.remove("password");
        return new DatabaseUrl(url.group("servers"), decode(database, jdbc), user, password, options);
    }

    /** The URL for the driver, without the user and password. */
    public String jdbcUrl() {
        String query = options.entrySet().stream()
                .sorted(Map.Entry.comparingByKey())
                .map(option -> option.getKey() + "=" + URLEncoder.encode(option.getValue(), UTF_8))
                .collect(joining("&"));
        return "jdbc:postgresql://" + servers + "/" + URLEncoder.encode(database, UTF_8)
                + (query.isEmpty() ? "" : "?" + query);
    }

    public DatabaseUrl withDatabase(String name) {
        return new DatabaseUrl(servers, name, user, password, options);
    }

    DatabaseUrl on(String server) {
        return new DatabaseUrl(server, database, user, password, options);
    }

    DatabaseUrl without(String... names) {
        var kept = new HashMap<>(options);
        kept.keySet().removeAll(List.of(names));
        return new DatabaseUrl(servers, database, user, password, kept);
    }

    DatabaseUrl withoutTimeouts() {
        return without("socketTimeout", "queryTimeout");
    }

    /** Opens a connection outside any pool, to the server that the driver picks. To write, use {@link Primary}. */
    public Connection connect() throws SQLException {
        return connect(Map.of());
    }

    /** @param defaults driver parameters, which those in the URL override */
    Connection connect(Map<String, String> defaults) throws SQLException {
        var properties = new Properties();
        properties.setProperty("loginTimeout", "15");
        properties.setProperty("tcpKeepAlive", "true");
        defaults.forEach(properties::setProperty);
        if (user != null) {
            properties.setProperty("user", user);
        }
        if (password != null) {
            properties.setProperty("password", password);
        }
        return DriverManager.getConnection(jdbcUrl(), properties);
    }

    /** Leaves out the password, and the options too, since {@code sslpassword} is one. */
    @Override
    public String toString() {
        return "postgres://" + (user == null ? "" : user + "@") + servers + "/" + database;
    }

    private static void checkServer(String text) {
        Matcher server = SERVER.matcher(text);
        if (!server.matches()) {
            throw invalid("has a bad host or port");
        }
        if (server.group("port") != null) {
            int port = Integer.parseInt(server.group("port"));
            if (port < 1 || port > 65535) {
                throw invalid("has a port outside 1 to 65535");
            }
        }
    }

    private static Map<String, String> options(String query, boolean plusIsSpace) {
        var options = new HashMap<String, String>();
        for (String option : query.split("&", -1)) {
            String[] pair = option.split("=", 2);
            if (!pair[0].isEmpty()) {
                options.put(
                        JDBC_NAMES.getOrDefault(pair[0], pair[0]),
                        pair.length == 2 ? decode(pair[1], plusIsSpace) : "");
            }
        }
        return options;
    }

    private static String decode(String text, boolean plusIsSpace) {
        try {
            return URLDecoder.decode(plusIsSpace ? text : text.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException e) {
            throw invalid("has a % that is not followed by two hex digits");
        }
    }

    private static SetupException invalid(String fault) {
        return new SetupException(
                "The database URL " + fault
                        + ". Write it as postgres://user:password@host:5432/database, with special characters percent-encoded.");
    }
}
