package dev.rondo.billing;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What waits for the next invoice.
 *
 * @param lines prorations, priced usage and carried amounts
 * @param usageSince where usage that is not priced yet begins; null until a paid period has had a meter
 */
public record Unbilled(List<Line> lines, @Nullable Instant usageSince) {
    static final Unbilled NOTHING = new Unbilled(List.of(), null);

    Unbilled plus(List<Line> more) {
        return new Unbilled(Lists.join(lines, more), usageSince);
    }
}
