package dev.rondo.web.subscriber;

import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import dev.rondo.voice.Voice;
import dev.rondo.web.kit.view.Page;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.ApiException.FieldError;
import java.util.List;

/** Says what went wrong in the visitor's language. The server's own words are for merchants, and are never shown. */
final class Trouble {
    private Trouble() {}

    static HttpResponse page(Guest guest, ApiException error) {
        Page page = switch (error.status()) {
            case UNAUTHENTICATED -> new Page(guest.say("trouble.link")).saying(guest.say("trouble.link.advice"));
            case NOT_FOUND -> new Page(guest.say("trouble.missing")).saying(guest.say("trouble.missing.advice"));
            default -> new Page(guest.say("trouble")).saying(problem(guest.voice, error.code()));
        };
        return guest.show(status(error), page);
    }

    static HttpStatus status(ApiException error) {
        return switch (error.status()) {
            case UNAUTHENTICATED, NOT_FOUND -> HttpStatus.NOT_FOUND;
            case PERMISSION_DENIED -> HttpStatus.FORBIDDEN;
            case RESOURCE_EXHAUSTED -> HttpStatus.TOO_MANY_REQUESTS;
            case UNAVAILABLE -> HttpStatus.SERVICE_UNAVAILABLE;
            case INTERNAL, UNKNOWN -> HttpStatus.INTERNAL_SERVER_ERROR;
            default -> HttpStatus.BAD_REQUEST;
        };
    }

    static String problem(Voice voice, String code) {
        String key = "problem."
                + (code.equals("plan_inactive") || code.equals("payment_link_inactive") ? "unavailable" : code);
        return voice.say(voice.knows(key) ? key : "problem");
    }

    /** The same refusal for a form to show, beside the inputs that it concerns. */
    static ApiException inWords(Voice voice, ApiException error) {
        if (!error.fieldErrors().isEmpty()) {
            return ApiException.invalid(error.fieldErrors().stream()
                    .map(it -> ofField(voice, it.field(), it.message()))
                    .toList());
        }
        return "coupon_code".equals(error.param())
                ? ApiException.invalid(List.of(ofField(voice, "coupon_code", "")))
                : new ApiException(error.status(), error.code(), problem(voice, error.code()));
    }

    private static FieldError ofField(Voice voice, String path, String english) {
        String input = path.replaceFirst("^address\\.", "details.")
                .replaceFirst("^tax_id$", "details.tax_id")
                .replace("\"", "");
        String key = "error."
                + (english.equals("is required")
                        ? "required"
                        : input.replaceFirst("^details\\.", "").replaceFirst("[.\\[].*", ""));
        return new FieldError(input, "invalid_value", voice.say(voice.knows(key) ? key : "error"));
    }
}
