package dev.rondo.web.kit.view;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What surrounds a page for a merchant's customers.
 *
 * @param accent such as {@code #0f766e}
 * @param banner a line above all else, or empty
 */
public record GuestFrame(
        String language,
        String merchant,
        @Nullable String logo,
        String accent,
        String banner,
        @Nullable Link back,
        List<Link> header,
        List<Link> footer,
        String imprint) {}
