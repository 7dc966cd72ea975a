package dev.rondo.store;

import java.time.Instant;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/**
 * The times that a list is kept to.
 *
 * @param from included; null for no limit
 * @param until not included; null for no limit
 */
public record Span(@Nullable Instant from, @Nullable Instant until) {
    public Condition holds(Field<Instant> time) {
        return DSL.and(
                from == null ? DSL.noCondition() : time.ge(from), until == null ? DSL.noCondition() : time.lt(until));
    }
}
