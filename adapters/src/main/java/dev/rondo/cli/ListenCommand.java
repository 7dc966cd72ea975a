package dev.rondo.cli;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code rondo listen}: follows the event stream, and after a drop resumes it where it left off. */
@Command(name = "listen", description = "Print events as they happen, and resume after a lost connection.")
@SuppressWarnings("NullAway.Init")
public final class ListenCommand implements Callable<Integer> {
    /** A stream that is silent for this long, which is three of the server's heartbeats, counts as lost. */
    private static final Duration SILENCE = Duration.ofSeconds(45);

    private static final Duration BEFORE_RECONNECT = Duration.ofSeconds(1);

    @Mixin
    private ClientOptions options;

    @Option(
            names = "--after",
            paramLabel = "N",
            description = "Begin after this sequence; 0 is the whole log. Default: now.")
    private @Nullable Long after;

    @Option(
            names = "--types",
            split = ",",
            paramLabel = "TYPE",
            description = "Only these types, or patterns such as 'invoice.*,credit_note.*'.")
    private List<String> types = new ArrayList<>();

    @Option(names = "--subscription", paramLabel = "ID", description = "Only this subscription's events.")
    private @Nullable String subscription;

    @Option(names = "--customer", paramLabel = "ID", description = "Only this customer's events.")
    private @Nullable String customer;

    private long cursor;
    private boolean connected;

    @Override
    public Integer call() {
        if (after != null && after < 0) {
            throw options.misuse("--after must be 0 or more.");
        }
        RestClient client = options.merchant();
        // Start from a known sequence, so that a reconnect before the first event misses nothing.
        long last = client.get("/v1/events?limit=1&before=1" + filters())
                .path("last_sequence")
                .asLong();
        cursor = after == null ? last : after;
        ExecutorService reader = Executors.newCachedThreadPool();
        try {
            while (follow(client, reader)) {
                if (connected) {
                    say("The connection was lost. Trying again.");
                    connected = false;
                }
                Thread.sleep(BEFORE_RECONNECT.toMillis());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            reader.shutdownNow();
        }
        return 0;
    }

    /** Prints one connection's events. Returns false once nobody reads them; a refusal that would recur is thrown. */
    private boolean follow(RestClient client, ExecutorService reader) throws InterruptedException {
        String path = "/v1/events/stream?after=" + cursor + filters();
        try (InputStream stream = patiently(reader.submit(() -> client.stream(path)))) {
            connected = true;
            say("Listening after event " + cursor + ".");
            var lines = new BufferedReader(new InputStreamReader(stream, StandardCharsets.UTF_8));
            Callable<Optional<String>> next = () -> Optional.ofNullable(lines.readLine());
            String data = "";
            long id = cursor;
            while (!options.out().checkError()) {
                String line = patiently(reader.submit(next)).orElseThrow(IOException::new);
                if (line.startsWith("data: ")) {
                    data = line.substring("data: ".length());
                } else if (line.startsWith("id: ")) {
                    id = Long.parseLong(line.substring("id: ".length()));
                } else if (line.isEmpty()) {
                    // A heartbeat has only an id, which moves the cursor past the events that the filters left out.
                    cursor = id;
                    if (!data.isEmpty()) {
                        print(data);
                    }
                    data = "";
                }
            }
            return false;
        } catch (IOException e) {
            return true;
        }
    }

    /** A frame that holds an error is the stream's last. If the cause lasts, the next connection is refused with it. */
    private void print(String data) throws JsonProcessingException {
        JsonNode event = RestClient.MAPPER.readTree(data);
        if (event.has("error")) {
            return;
        }
        JsonNode subject = event.at("/data/object");
        options.out()
                .println(
                        options.json()
                                ? data
                                : Terminal.line("%6d  %s  %-27s  %s  %s"
                                        .formatted(
                                                cursor,
                                                Instant.ofEpochSecond(
                                                        event.path("created").asLong()),
                                                event.path("type").asText(),
                                                subject.path("id").asText(),
                                                subject.path("status").asText())
                                        .stripTrailing()));
    }

    /** Waits for a read. A timeout, an unreachable server, a 429 and a 5xx all become an IOException, to be retried. */
    private static <T> T patiently(Future<T> read) throws IOException, InterruptedException {
        try {
            return read.get(SILENCE.toSeconds(), TimeUnit.SECONDS);
        } catch (ExecutionException | TimeoutException e) {
            if (e.getCause() instanceof CommandFailure refusal
                    && refusal.status() / 100 == 4
                    && refusal.status() != 429) {
                throw refusal;
            }
            throw new IOException(e);
        } finally {
            read.cancel(true);
        }
    }

    private String filters() {
        return parameter("types", types.isEmpty() ? null : String.join(",", types))
                + parameter("subscription_id", subscription)
                + parameter("customer_id", customer);
    }

    private static String parameter(String name, @Nullable String value) {
        return value == null ? "" : "&" + name + "=" + RestClient.encode(value);
    }

    private void say(String note) {
        options.err().println(note);
        options.err().flush();
    }
}
