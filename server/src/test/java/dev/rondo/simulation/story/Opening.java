package dev.rondo.simulation.story;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * How a story begins: the merchant's settings, and the request that creates the subscription.
 *
 * @param options only what differs from the defaults
 */
public record Opening(Instant at, PlanSpec plan, Map<String, Long> seats, List<Option> options) {
    public sealed interface Option {}

    public enum Flag implements Option {
        NO_CARD,
        NAMES_ITS_CARD,
        SEND_INVOICE,
        COVER_FEE,
        FULL_FIRST_PERIOD,
        TRIAL_CANCELS_WITHOUT_CARD,
        DUNNING_PAUSES,
        DUNNING_LASTS_45_DAYS,
        TAXED_AT_CHANGING_RATES,
        A_SECOND_TAX,
        EXEMPT_BUYER,
        PLANS_HOLD_THEIR_TAX
    }

    public record Zone(ZoneId id) implements Option {}

    public record StartsAfter(Duration time) implements Option {}

    public record EndsAfter(Duration time) implements Option {}

    public record TrialDays(int days) implements Option {}

    public record AnchorDay(int day) implements Option {}

    public record BillingCycles(int cycles) implements Option {}

    public record Committed(CommitmentSpec terms) implements Option {}

    public record WithCoupon(CouponSpec coupon) implements Option {}

    public record FirstAnswer(Answer answer) implements Option {}

    public boolean has(Flag flag) {
        return options.contains(flag);
    }

    public <T extends Option> Optional<T> find(Class<T> type) {
        return all(type).findFirst();
    }

    public <T extends Option> Stream<T> all(Class<T> type) {
        return options.stream().filter(type::isInstance).map(type::cast);
    }

    public ZoneId zone() {
        return find(Zone.class).map(Zone::id).orElse(ZoneOffset.UTC);
    }

    List<Opening> plainer() {
        List<Opening> openings = new ArrayList<>();
        for (int i = 0; i < options.size(); i++) {
            List<Option> fewer = new ArrayList<>(options);
            fewer.remove(i);
            openings.add(new Opening(at, plan, seats, List.copyOf(fewer)));
        }
        openings.add(new Opening(Instant.parse("2025-04-01T00:00:00Z"), plan, seats, options));
        openings.add(new Opening(at, Catalog.BASIC, Map.of(), options));
        openings.add(new Opening(at, plan, Map.of(), options));
        openings.removeIf(this::equals);
        return openings;
    }

    @Override
    public String toString() {
        return "on " + at + ", subscribe to " + plan + (seats.isEmpty() ? "" : " with " + new TreeMap<>(seats))
                + options.stream().map(it -> ", " + words(it)).collect(Collectors.joining());
    }

    private static String words(Option option) {
        if (option instanceof Zone zone) {
            return "in " + zone.id();
        } else if (option instanceof StartsAfter start) {
            return "starting after " + Words.of(start.time());
        } else if (option instanceof EndsAfter end) {
            return "ending after " + Words.of(end.time());
        } else if (option instanceof TrialDays trial) {
            return "a trial of " + trial.days() + " days";
        } else if (option instanceof AnchorDay anchor) {
            return "anchor day " + anchor.day();
        } else if (option instanceof BillingCycles limit) {
            return "billing_cycles " + limit.cycles();
        } else if (option instanceof Committed committed) {
            return committed.terms().toString();
        } else if (option instanceof WithCoupon with) {
            return "a coupon of " + with.coupon();
        } else if (option instanceof FirstAnswer first) {
            return "the gateway " + Words.of(first.answer());
        }
        return Words.of((Flag) option);
    }
}
