package dev.rondo.csv;

import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds out how a file's bytes stand for text. */
final class Encodings {
    private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");

    /** What names in another code page look like when they are read as Windows-1252. */
    private static final Pattern GARBLED = Pattern.compile(
            "[\\p{L}&&[^\\p{ASCII}]]{3}|\\p{Ll}[\\p{Lu}&&[^\\p{ASCII}]]|[ÃÂ][^\\p{ASCII}]|\\p{L}[‚ƒ„†‡ˆ‰‹˜›¡¢¤¦§¨±³¹¾¿÷]|[³£¯]\\p{Ll}");

    private static final List<Map.Entry<String, String>> MARKS = List.of(
            Map.entry("efbbbf", "UTF-8"),
            Map.entry("fffe0000", "UTF-32LE"),
            Map.entry("0000feff", "UTF-32BE"),
            Map.entry("fffe", "UTF-16LE"),
            Map.entry("feff", "UTF-16BE"));

    private Encodings() {}

    /** A byte-order mark overrules {@code given}. */
    static Charset of(byte[] file, @Nullable Charset given, Consumer<String> notes) {
        String start = HexFormat.of().formatHex(file, 0, Math.min(4, file.length));
        if (start.equals("504b0304") || start.equals("d0cf11e0") || start.startsWith("1f8b")) {
            throw new Unreadable("is a workbook or an archive. Save it as CSV");
        }
        Charset known = MARKS.stream()
                .filter(mark -> start.startsWith(mark.getKey()))
                .findFirst()
                .map(mark -> Charset.forName(mark.getValue()))
                .orElse(given != null ? given : unmarkedUtf16(start));
        if (known != null) {
            if (!reads(file, known, line -> true)) {
                throw new Unreadable("is not valid " + known + ". Save it again as UTF-8");
            }
            return known;
        }
        if (reads(file, StandardCharsets.UTF_8, line -> true)) {
            return StandardCharsets.UTF_8;
        }
        if (!reads(file, WINDOWS_1252, line -> !GARBLED.matcher(line).find())) {
            throw new Unreadable(
                    "is neither UTF-8 nor clearly Windows-1252. Save it as UTF-8, or name its encoding, as in --encoding windows-1251");
        }
        notes.accept(
                "The file is not UTF-8, and was read as Windows-1252. If it is in another encoding, give --encoding.");
        return WINDOWS_1252;
    }

    static BufferedReader open(byte[] file, Charset charset) {
        return new BufferedReader(new InputStreamReader(new ByteArrayInputStream(file), charset.newDecoder()));
    }

    private static @Nullable Charset unmarkedUtf16(String start) {
        if (start.matches("..00..00")) {
            return StandardCharsets.UTF_16LE;
        }
        return start.matches("00..00..") ? StandardCharsets.UTF_16BE : null;
    }

    private static boolean reads(byte[] file, Charset charset, Predicate<String> plausible) {
        try (BufferedReader text = open(file, charset)) {
            for (String line = text.readLine(); line != null; line = text.readLine()) {
                if (!plausible.test(line)) {
                    return false;
                }
            }
            return true;
        } catch (CharacterCodingException e) {
            return false;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
