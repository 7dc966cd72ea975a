package dev.rondo.web.dashboard.shell;

import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import dev.rondo.web.kit.Html;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Frame;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.wire.ApiException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The pages that say why a request was not served. */
public final class ErrorPages {
    private ErrorPages() {}

    public static HttpResponse refusal(ApiException error, @Nullable Frame frame) {
        return switch (error.status()) {
            case NOT_FOUND ->
                problem(
                        HttpStatus.NOT_FOUND,
                        "Not found",
                        "There is nothing at this address. Check it, or search the list that you came from.",
                        frame);
            case PERMISSION_DENIED ->
                problem(
                        HttpStatus.FORBIDDEN,
                        "Your key doesn't reach this page",
                        error.getMessage() + " Sign in with such a key to go on.",
                        frame);
            case RESOURCE_EXHAUSTED ->
                problem(HttpStatus.TOO_MANY_REQUESTS, "Too many requests", error.getMessage(), frame);
            case UNAVAILABLE ->
                problem(
                        HttpStatus.SERVICE_UNAVAILABLE,
                        "Rondo can't answer just now",
                        "Reload the page in a moment. A form that is sent again acts only once.",
                        frame);
            case INTERNAL, UNKNOWN ->
                problem(
                        HttpStatus.INTERNAL_SERVER_ERROR,
                        "Something went wrong",
                        "The server's log has the cause.",
                        frame);
            default -> problem(HttpStatus.BAD_REQUEST, "That didn't work", error.getMessage(), frame);
        };
    }

    public static HttpResponse problem(HttpStatus status, String title, String advice, @Nullable Frame frame) {
        return Html.page(
                status,
                new Page(title)
                        .saying(advice)
                        .add(new Empty("", "", List.of(new Link("Back to the overview", Addresses.ROOT)))),
                frame);
    }
}
