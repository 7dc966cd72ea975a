package dev.rondo.engine;

import dev.rondo.billing.subscriptions.CustomerBooks;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.gateways.Gateways;
import dev.rondo.store.due.Agenda;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.receivables.Attempts;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds subjects whose next step is due, and takes that step for a batch of them in one transaction. */
public final class DueWork {
    private static final Logger LOG = LoggerFactory.getLogger(DueWork.class);

    /**
     * A test clock's jump is worked off this much at a time. No period is shorter, so invoices are numbered, and credit
     * is used, in the same order as when the clock moves in small steps.
     */
    private static final Duration STRIDE = Duration.ofHours(23);

    private static final int MAX_STEPS_EACH = 4;

    /**
     * What one batch did: how many steps it took, and which attempts it left to send.
     *
     * @param next where the following batch goes on, if this one was full
     */
    record Round(
            Merchant merchant,
            int steps,
            List<Dispatch> dispatches,
            @Nullable Bookmark next) {
        Round(Merchant merchant, int steps, List<Dispatch> dispatches) {
            this(merchant, steps, dispatches, null);
        }
    }

    /**
     * How far a pass through the work that is due by {@code horizon} has come. Until a vacuum, the index still has an entry
     * for all that is done, and a long run must not walk past those for every batch. What a pass skips, the next one finds.
     */
    record Bookmark(Instant horizon, Instant dueAt, UUID subjectId) {
        static Bookmark start(Instant horizon) {
            return new Bookmark(horizon, Instant.parse("0001-01-01T00:00:00Z"), new UUID(0, 0));
        }
    }

    private record Step(Instant dueAt, Target target) {
        static Optional<Step> next(CustomerBooks books, Target target, Instant horizon) {
            return Optional.ofNullable(books.dueAt(target.subjectId()))
                    .filter(due -> !due.isAfter(horizon))
                    .map(due -> new Step(due, target));
        }
    }

    private final Database database;
    private final Merchants merchants;
    private final Bookkeeper keeper;
    private final Gateways gateways;
    private final InstantSource realTime;

    public DueWork(
            Database database, Merchants merchants, Bookkeeper keeper, Gateways gateways, InstantSource realTime) {
        this.database = database;
        this.merchants = merchants;
        this.keeper = keeper;
        this.gateways = gateways;
        this.realTime = realTime;
    }

    Merchant merchant(UUID id) {
        return database.autoCommit(transaction -> merchants.get(transaction, id));
    }

    List<UUID> merchantsWithSteps(Collection<UUID> except) {
        return database.autoCommit(transaction -> {
            Agenda.takeBack(transaction, realTime.instant());
            return Agenda.merchantsWithSteps(transaction, except, realTime.instant());
        });
    }

    List<UUID> merchantsWithLapsedLeases() {
        return database.autoCommit(transaction -> Attempts.merchantsWithLapsedLeases(transaction, realTime.instant()));
    }

    /** Whether a step is due, or a young attempt unanswered. */
    boolean unfinished(Merchant merchant) {
        return database.autoCommit(transaction -> Agenda.unfinished(transaction, merchant.id(), merchant.now()));
    }

    /** If the batch fails, its subjects go one by one, and those that fail alone are set aside. */
    Round nextBatch(UUID merchantId, @Nullable Bookmark bookmark) {
        Merchant merchant = merchant(merchantId);
        Set<Target> claimed = new LinkedHashSet<>();
        try {
            return database.transaction(transaction -> {
                Bookmark from = bookmark == null ? Bookmark.start(horizon(transaction, merchant)) : bookmark;
                int size = gateways.of(merchant).batchSize();
                List<Agenda.Claim> claims =
                        Agenda.claim(transaction, merchantId, from.horizon(), from.dueAt(), from.subjectId(), size);
                if (claims.isEmpty()) {
                    return new Round(merchant, 0, List.of());
                }
                List<Target> targets = claims.stream()
                        .map(claim -> new Target(claim.customer().getId(), claim.subjectId()))
                        .toList();
                claimed.addAll(targets);
                Round round = step(keeper.load(transaction, merchant, claims), merchant, targets, from.horizon());
                Agenda.Claim last = claims.get(claims.size() - 1);
                return claims.size() < size
                        ? round
                        : new Round(
                                merchant,
                                round.steps(),
                                round.dispatches(),
                                new Bookmark(from.horizon(), last.dueAt(), last.subjectId()));
            });
        } catch (RuntimeException e) {
            if (OneByOne.isOutage(e) || claimed.isEmpty()) {
                throw e;
            }
            LOG.warn("A batch of {} failed, and its subjects go one by one: {}", claimed.size(), e.toString());
            return new Round(
                    merchant,
                    claimed.size(),
                    OneByOne.run(
                            claimed,
                            target -> stepOne(merchant, target).dispatches(),
                            (target, failure) -> setAside(merchant, target, failure)));
        }
    }

    /** Takes one subject's steps that are due and wait for no answer. */
    Round stepOne(Merchant merchant, Target target) {
        List<Target> targets = List.of(target);
        return database.transaction(transaction ->
                step(keeper.lock(transaction, merchant, targets, false, List.of()), merchant, targets, merchant.now()));
    }

    /** Takes the steps in the order of their times, up to the first that must wait for the gateway's answer. */
    private static Round step(BooksBatch batch, Merchant merchant, List<Target> targets, Instant horizon) {
        var queue = new PriorityQueue<>(Comparator.comparing(Step::dueAt)
                .thenComparing(step -> step.target().subjectId()));
        targets.stream()
                .filter(target -> !batch.get(target.customerId()).awaitsPayment(target.subjectId()))
                .forEach(target -> Step.next(batch.get(target.customerId()), target, horizon)
                        .ifPresent(queue::add));
        int steps = 0;
        while (!queue.isEmpty() && steps < MAX_STEPS_EACH * targets.size()) {
            Step step = queue.remove();
            Target target = step.target();
            CustomerBooks books = batch.get(target.customerId());
            if (books.awaitsPayment(target.subjectId())) {
                break;
            }
            // An earlier step may have moved this one: by spending the credit that was to expire, say.
            if (step.dueAt().equals(books.dueAt(target.subjectId()))) {
                Instant at = merchant.timeOf(step.dueAt());
                books = batch.change(target.customerId(), at, it -> it.step(target.subjectId(), at));
                steps++;
            }
            // In real time all that is overdue happens now, so there is no order to keep.
            if (merchant.frozen() || !books.awaitsPayment(target.subjectId())) {
                Step.next(books, target, horizon).ifPresent(queue::add);
            }
        }
        return new Round(merchant, steps, batch.save());
    }

    private static Instant horizon(Transaction transaction, Merchant merchant) {
        if (!merchant.frozen()) {
            return merchant.now();
        }
        return Agenda.earliest(transaction, merchant.id(), merchant.now())
                .map(earliest -> earliest.plus(STRIDE).minusSeconds(1))
                .filter(merchant.now()::isAfter)
                .orElse(merchant.now());
    }

    private void setAside(Merchant merchant, Target target, RuntimeException failure) {
        LOG.error("The work that is due on {} failed, and is set aside for a while", target.subjectId(), failure);
        try {
            database.transaction(transaction -> {
                keeper.setAside(transaction, merchant, target.subjectId(), failure.toString());
                return target;
            });
        } catch (RuntimeException e) {
            // Whatever held the step up may hold this row too. The rest of the batch must go on all the same.
            if (!Database.timedOut(e)) {
                throw e;
            }
        }
    }
}
