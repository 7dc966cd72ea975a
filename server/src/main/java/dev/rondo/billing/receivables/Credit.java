package dev.rondo.billing.receivables;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.Lists;
import dev.rondo.billing.money.Money;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a customer has to spend.
 *
 * @param left how much remains of each lot that is not used up
 * @param movements what has happened to it since the books were loaded
 */
public record Credit(Map<Lot, Long> left, List<CreditMovement> movements) {
    public static final Credit NONE = new Credit(Map.of(), List.of());

    private static final Comparator<Lot> FIRST_TO_EXPIRE = Comparator.comparing(
                    (Lot lot) -> requireNonNullElse(lot.expiresAt(), Instant.MAX))
            .thenComparing(Lot::id);

    /**
     * Credit that came at one time, on one set of terms.
     *
     * @param id that of the movement that began it
     * @param originId the invoice that gives this credit back for what was paid on it, if any
     */
    public record Lot(
            UUID id,
            String currency,
            @Nullable Instant expiresAt,
            @Nullable UUID originId) {
        boolean expired(Instant at) {
            return expiresAt != null && !expiresAt.isAfter(at);
        }
    }

    public long balance(String currency, Instant at) {
        return sum(lot -> lot.currency().equals(currency), at);
    }

    /** One for each currency in which there is any. */
    public Collection<Money> balances() {
        return left.entrySet().stream()
                .map(lot -> new Money(lot.getValue(), lot.getKey().currency()))
                .collect(Collectors.toMap(Money::currency, money -> money, Money::plus))
                .values();
    }

    /** Whether any has come since it was {@code earlier}. */
    public boolean grewSince(Credit earlier) {
        return movements.stream().skip(earlier.movements.size()).anyMatch(movement -> movement.amount() > 0);
    }

    /** Null if none of it ever expires. */
    public @Nullable Instant nextExpiry() {
        return left.keySet().stream().min(FIRST_TO_EXPIRE).map(Lot::expiresAt).orElse(null);
    }

    long sum(Predicate<Lot> wanted, Instant at) {
        return usable(wanted, at).stream().mapToLong(this::of).sum();
    }

    long of(Lot lot) {
        return left.getOrDefault(lot, 0L);
    }

    /** In the order in which they are spent. */
    List<Lot> usable(Predicate<Lot> wanted, Instant at) {
        return lots(lot -> wanted.test(lot) && !lot.expired(at));
    }

    List<Lot> lots(Predicate<Lot> wanted) {
        return left.isEmpty()
                ? List.of()
                : left.keySet().stream().filter(wanted).sorted(FIRST_TO_EXPIRE).toList();
    }

    Credit after(CreditMovement movement) {
        Map<Lot, Long> changed = new HashMap<>(left);
        long remaining = Math.addExact(of(movement.lot()), movement.amount());
        if (remaining < 0) {
            throw new IllegalStateException("More credit is taken than there is: " + movement);
        }
        changed.compute(movement.lot(), (lot, was) -> remaining == 0 ? null : remaining);
        return new Credit(Map.copyOf(changed), Lists.plus(movements, movement));
    }
}
