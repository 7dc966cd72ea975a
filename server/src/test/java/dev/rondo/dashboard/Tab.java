package dev.rondo.dashboard;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.testing.Api;
import dev.rondo.testing.Reply;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A browser without a screen: it keeps cookies and sends forms, and follows no redirect. */
final class Tab {
    private static final Pattern HIDDEN = Pattern.compile("type=\"hidden\" name=\"([^\"]+)\" value=\"([^\"]*)\"");

    private final Api node;
    private final Map<String, String> cookies;

    Tab(URI node) {
        this(node, new ConcurrentHashMap<>());
    }

    private Tab(URI node, Map<String, String> cookies) {
        this.node = new Api(node, "");
        this.cookies = cookies;
    }

    static Tab signedIn(Api merchant) {
        var tab = new Tab(merchant.url());
        tab.submit("/dashboard/sign-in", "api_key", merchant.key()).is(303);
        return tab;
    }

    /** With a copy of the cookies. */
    Tab on(URI other) {
        return new Tab(other, new ConcurrentHashMap<>(cookies));
    }

    String session() {
        return cookies.get("rondo_session");
    }

    Reply get(String path) {
        return send("GET", path, "");
    }

    /** The hidden fields of the page's form, with more as name, value, name, value. */
    Map<String, String> form(String path, String... fields) {
        Map<String, String> form = hidden(page(path));
        for (int i = 0; i < fields.length; i += 2) {
            form.put(fields[i], fields[i + 1]);
        }
        return form;
    }

    private static Map<String, String> hidden(String html) {
        Map<String, String> form = new LinkedHashMap<>();
        HIDDEN.matcher(html).results().forEach(field -> form.put(field.group(1), field.group(2)));
        return form;
    }

    /** Sends a form that answers with a preview. */
    Review review(String path, String... fields) {
        return new Review(this, path, submit(path, fields).is(200).body());
    }

    /** A preview that waits to be confirmed. */
    record Review(Tab tab, String path, String html) {
        String words() {
            return Tab.words(html);
        }

        /** Confirms with a double click, and returns the words of the page that it leads to. */
        @CanIgnoreReturnValue
        String confirm() {
            return tab.twice(path, hidden(html));
        }
    }

    /** Sends a form twice, as a double click does, and returns the words of the page that the first leads to. */
    @CanIgnoreReturnValue
    String twice(String path, Map<String, String> form) {
        String words = read(post(path, form).is(303).header("location"));
        post(path, form).is(303);
        return words;
    }

    /** The words of a page. */
    String read(String path) {
        return words(page(path));
    }

    /** What a reader sees of the page's main part, on one line. */
    static String words(String html) {
        return html.substring(html.indexOf("<main"))
                .replaceAll("<[^>]*>", " ")
                .replace("&#39;", "'")
                .replaceAll("\\s+", " ");
    }

    @CanIgnoreReturnValue
    Reply submit(String path, String... fields) {
        return post(path, form(path, fields));
    }

    Reply post(String path, Map<String, String> form, String... headers) {
        String body = form.entrySet().stream()
                .map(field -> URLEncoder.encode(field.getKey(), StandardCharsets.UTF_8) + "="
                        + URLEncoder.encode(field.getValue(), StandardCharsets.UTF_8))
                .collect(Collectors.joining("&"));
        return send("POST", path, body, headers);
    }

    private Reply send(String method, String path, String body, String... more) {
        List<String> headers = new ArrayList<>(List.of(more));
        headers.addAll(List.of(
                "Cookie", cookies.entrySet().stream().map(Object::toString).collect(Collectors.joining("; "))));
        Reply reply = node.send(method, path, body, headers.toArray(String[]::new));
        for (String cookie : reply.headers().allValues("set-cookie")) {
            String[] pair = cookie.substring(0, cookie.indexOf(';')).split("=", 2);
            cookies.put(pair[0], pair[1]);
        }
        return reply;
    }

    /** Sends a form that succeeds, and returns the page that it leads to. */
    String through(String path, String... fields) {
        return page(submit(path, fields).is(303).header("location"));
    }

    String page(String path) {
        return get(path).is(200).body();
    }
}
