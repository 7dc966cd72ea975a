package dev.rondo.web.kit.view;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What surrounds every page of someone who is signed in.
 *
 * @param testTime the merchant's time; null for a live merchant
 * @param flash what the last form did, or empty
 */
public record Frame(
        String merchant, @Nullable String testTime, List<List<Link>> menu, String csrfToken, String flash) {}
