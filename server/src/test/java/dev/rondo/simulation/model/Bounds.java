package dev.rondo.simulation.model;

/** An amount that the model knows exactly, or else only to lie in a range. */
public record Bounds(double low, double high) {
    public static final Bounds ZERO = of(0);

    static Bounds of(double amount) {
        return new Bounds(amount, amount);
    }

    static Bounds between(double one, double other) {
        return new Bounds(Math.min(one, other), Math.max(one, other));
    }

    public boolean exact() {
        return high - low < 0.01;
    }

    public boolean admits(long amount, double slack) {
        return amount >= low - slack && amount <= high + slack;
    }

    Bounds plus(Bounds other) {
        return new Bounds(low + other.low, high + other.high);
    }

    Bounds times(double factor) {
        return between(low * factor, high * factor);
    }

    Bounds atMost(Bounds other) {
        return new Bounds(Math.min(low, other.low), Math.min(high, other.high));
    }

    Bounds atLeastZero() {
        return new Bounds(Math.max(0, low), Math.max(0, high));
    }

    /** Anything from nothing up to this. */
    Bounds orLess() {
        return new Bounds(Math.min(0, low), Math.max(0, high));
    }

    @Override
    public String toString() {
        return exact() ? "%.2f".formatted(low) : "between %.2f and %.2f".formatted(low, high);
    }
}
