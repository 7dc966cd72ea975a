package dev.rondo.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A subscriber's browser without a screen. It follows redirects on loopback, and stops at one that leads elsewhere. */
public final class Visitor {
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final Pattern HIDDEN = Pattern.compile("type=\"hidden\" name=\"([^\"]+)\" value=\"([^\"]*)\"");
    private static final AtomicInteger ADDRESSES = new AtomicInteger();

    private final Map<String, String> cookies = new ConcurrentHashMap<>();
    private final Map<String, String> headers = new ConcurrentHashMap<>();

    /** Each seems to come from an address of its own, of those that are set aside for tests of networks. */
    public Visitor() {
        int number = ADDRESSES.incrementAndGet();
        headers.put("X-Forwarded-For", "198.18." + number / 256 % 256 + "." + number % 256);
    }

    /** Where a request ended up. */
    public record Screen(Visitor visitor, URI url, Reply reply) {
        public int status() {
            return reply.status();
        }

        public String html() {
            return reply.body();
        }

        /** What a reader sees of the page's main part, on one line. */
        public String words() {
            return html().substring(Math.max(0, html().indexOf("<main")))
                    .replaceAll("<[^>]*>", " ")
                    .replace("&#39;", "'")
                    .replaceAll("[\\s\\h]+", " ");
        }

        /** Sends the page's form, with fields as name, value, name, value. */
        @CanIgnoreReturnValue
        public Screen submit(String... fields) {
            return visitor.follow(press(fields));
        }

        /** The same, by someone who closes the tab before the next page has loaded. */
        @CanIgnoreReturnValue
        public Screen press(String... fields) {
            Map<String, String> form = new LinkedHashMap<>();
            HIDDEN.matcher(html()).results().forEach(field -> form.put(field.group(1), field.group(2)));
            for (int i = 0; i < fields.length; i += 2) {
                form.put(fields[i], fields[i + 1]);
            }
            return visitor.send(
                    url,
                    form.entrySet().stream()
                            .map(it -> URLEncoder.encode(it.getKey(), UTF_8) + "="
                                    + URLEncoder.encode(it.getValue(), UTF_8))
                            .collect(Collectors.joining("&")));
        }

        public Screen click(String text) {
            Matcher link = Pattern.compile("href=\"([^\"]+)\"[^>]*>" + Pattern.quote(text))
                    .matcher(html());
            assertThat(link.find()).as("a link \"%s\" in: %s", text, words()).isTrue();
            return go(link.group(1).replace("&amp;", "&"));
        }

        public Screen go(String address) {
            return visitor.open(url.resolve(address).toString());
        }

        public Screen reload() {
            return visitor.open(url.toString());
        }

        @CanIgnoreReturnValue
        public Screen says(String... texts) {
            assertThat(words()).contains(texts);
            return this;
        }
    }

    public Visitor speaking(String acceptLanguage) {
        headers.put("Accept-Language", acceptLanguage);
        return this;
    }

    public String cookie(String name) {
        return cookies.get(name);
    }

    @CanIgnoreReturnValue
    public Screen open(String url) {
        return follow(send(URI.create(url), null));
    }

    private Screen follow(Screen screen) {
        if (screen.status() != 303) {
            return screen;
        }
        URI next = screen.url().resolve(screen.reply().header("location"));
        return next.getHost().equals("127.0.0.1") ? follow(send(next, null)) : new Screen(this, next, screen.reply());
    }

    private Screen send(URI url, String form) {
        var request = HttpRequest.newBuilder(url)
                .timeout(Duration.ofMinutes(1))
                .header(
                        "Cookie",
                        cookies.entrySet().stream().map(Object::toString).collect(Collectors.joining("; ")));
        headers.forEach(request::header);
        if (form != null) {
            request.POST(HttpRequest.BodyPublishers.ofString(form));
        }
        try {
            HttpResponse<String> response = HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
            for (String cookie : response.headers().allValues("set-cookie")) {
                String[] pair = cookie.substring(0, cookie.indexOf(';')).split("=", 2);
                cookies.put(pair[0], pair[1]);
            }
            return new Screen(this, url, new Reply(response.statusCode(), response.headers(), response.body()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }
}
