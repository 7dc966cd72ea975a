package dev.rondo.billing.pricing;

import dev.rondo.billing.money.Money;
import java.math.BigDecimal;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A stretch of time that includes its start and excludes its end. */
public record Period(Instant start, Instant end) {
    public Period {
        if (end.isBefore(start)) {
            throw new IllegalArgumentException("A period can't end at " + end + ", before its start at " + start);
        }
    }

    public boolean contains(Instant instant) {
        return !instant.isBefore(start) && instant.isBefore(end);
    }

    public long seconds() {
        return end.getEpochSecond() - start.getEpochSecond();
    }

    /** What {@code part} costs, by the second, if this whole period costs {@code price}. */
    public long costOf(Period part, BigDecimal price) {
        return Money.share(price, part.seconds(), seconds());
    }

    /** How much of this period {@code part} is, by the second. */
    public BigDecimal shareOf(Period part) {
        return Money.scale(BigDecimal.ONE, part.seconds(), seconds());
    }

    public Period from(Instant newStart) {
        return new Period(newStart, end);
    }

    public Period until(@Nullable Instant limit) {
        return limit != null && limit.isBefore(end) ? new Period(start, limit) : this;
    }
}
