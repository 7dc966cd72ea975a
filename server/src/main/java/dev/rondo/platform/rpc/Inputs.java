package dev.rondo.platform.rpc;

import com.google.protobuf.Timestamp;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.Currencies;
import dev.rondo.wire.Ids;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.net.URI;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Reads the values of a request. Each refusal names the field. */
public final class Inputs {
    /** The largest amount that a request may give, in minor units. The billing rules have the same limit. */
    static final long MAX_AMOUNT = 1_000_000_000_000L;

    private static final int MAX_DECIMAL_LENGTH = 64;
    private static final int MAX_WHOLE_DIGITS = 15;
    private static final int MAX_DECIMALS = 12;
    private static final long YEAR_9000 = Instant.parse("9000-01-01T00:00:00Z").getEpochSecond();

    private Inputs() {}

    /** Parses the id of a {@code kind} of record. Malformed text is refused as not found, just as an unknown id is. */
    public static UUID id(String text, String kind, String field) {
        return Ids.parse(text).orElseThrow(() -> ApiException.notFound(kind, field));
    }

    /** An id by which a list is filtered or paged; empty if none was given. */
    public static Optional<UUID> filterId(String text, String field) {
        return text.isEmpty()
                ? Optional.empty()
                : Optional.of(Ids.parse(text).orElseThrow(() -> ApiException.invalid(field, "is not an id")));
    }

    /** A field marked {@code decimal}, which validation has already found to be one. */
    public static BigDecimal decimal(String text) {
        BigDecimal value = new BigDecimal(text).stripTrailingZeros();
        return value.scale() < 0 ? value.setScale(0, RoundingMode.UNNECESSARY) : value;
    }

    public static String decimalText(BigDecimal value) {
        return value.stripTrailingZeros().toPlainString();
    }

    /** Whether text that {@link #dateOrInstant} accepts is a date. */
    public static boolean isDate(String text) {
        return text.length() <= "2026-01-31".length();
    }

    /** Drops any fraction of a second, since billing counts in whole seconds. */
    public static Instant instant(Timestamp timestamp) {
        return Instant.ofEpochSecond(timestamp.getSeconds());
    }

    /** An RFC 3339 instant, or a date, which stands for its 00:00 in the zone. */
    public static Instant dateOrInstant(String text, ZoneId zone, String field) {
        Instant instant;
        try {
            instant = isDate(text)
                    ? LocalDate.parse(text).atStartOfDay(zone).toInstant()
                    : OffsetDateTime.parse(text).toInstant().truncatedTo(ChronoUnit.SECONDS);
        } catch (DateTimeException e) {
            throw ApiException.invalid(
                    field, "must be a date such as 2026-01-31, or a time such as 2026-01-31T09:30:00Z");
        }
        instantFault(instant.getEpochSecond()).ifPresent(fault -> {
            throw ApiException.invalid(field, fault);
        });
        return instant;
    }

    /** Checks an ISO 4217 code, and returns it in lower case. */
    public static String currency(String code) {
        return currency(code, "currency");
    }

    public static String currency(String code, String field) {
        if (!code.matches("[A-Za-z]{3}") || !Currencies.exists(code)) {
            throw ApiException.invalid(field, "must be an ISO 4217 code, such as usd");
        }
        return code.toLowerCase(Locale.ROOT);
    }

    /** A currency in which something new may be sold. */
    public static String currentCurrency(String code) {
        String currency = currency(code);
        if (!Currencies.isCurrent(currency)) {
            throw ApiException.invalid("currency", "must be a currency that people pay in today, such as usd");
        }
        return currency;
    }

    /** An address that a browser is sent to, in the form that a header can hold. */
    public static String webAddress(String text, String field) {
        try {
            var url = new URI(text.strip());
            if (url.getHost() != null && String.valueOf(url.getScheme()).matches("(?i)https?")) {
                return url.toASCIIString();
            }
        } catch (java.net.URISyntaxException e) {
            // Refused below, like any other.
        }
        throw ApiException.invalid(field, "must be an http or https URL");
    }

    /** The value of an {@code optional} field, or null if it is not set. */
    public static <T> @Nullable T ifSet(boolean set, T value) {
        return set ? value : null;
    }

    /** A user's text, short enough to quote in an error. */
    public static String clipped(String text) {
        return text.codePointCount(0, text.length()) <= 64
                ? text
                : text.substring(0, text.offsetByCodePoints(0, 64)) + "…";
    }

    /** Looks only at digits and exponent, so that 1e999999999 costs nothing to refuse. */
    public static Optional<String> decimalFault(String text) {
        try {
            if (text.length() <= MAX_DECIMAL_LENGTH) {
                BigDecimal value = new BigDecimal(text).stripTrailingZeros();
                if ((long) value.precision() - value.scale() <= MAX_WHOLE_DIGITS && value.scale() <= MAX_DECIMALS) {
                    return value.signum() < 0 ? Optional.of("must not be negative") : Optional.empty();
                }
            }
        } catch (NumberFormatException | ArithmeticException e) {
            return Optional.of("must be a decimal number, such as 19.99");
        }
        return Optional.of(
                "must have at most %d digits before the point and %d after".formatted(MAX_WHOLE_DIGITS, MAX_DECIMALS));
    }

    static Optional<String> instantFault(long epochSecond) {
        return epochSecond < 0 || epochSecond >= YEAR_9000
                ? Optional.of("must be in the years 1970 to 8999")
                : Optional.empty();
    }

    /** Reads an amount in major units, such as {@code 19.99}. */
    public static long minorUnits(String field, String text, String currency) {
        int decimals = Currencies.exponent(currency);
        BigDecimal major = decimal(text);
        if (major.scale() > decimals) {
            throw ApiException.invalid(
                    field,
                    "%s has more than the %d decimals of %s".formatted(major.toPlainString(), decimals, currency));
        }
        BigDecimal most = Currencies.major(MAX_AMOUNT, currency);
        if (major.compareTo(most) > 0) {
            throw ApiException.invalid(field, "must be at most " + most.toPlainString());
        }
        return major.movePointRight(decimals).longValueExact();
    }
}
