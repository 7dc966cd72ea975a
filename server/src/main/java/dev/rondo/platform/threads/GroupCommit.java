package dev.rondo.platform.threads;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.rondo.db.Database;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets a merchant's calls that arrive while one transaction is under way share the next. They would queue for the
 * merchant's counters anyway, and a batch costs little more than one. A call that is alone waits for nothing.
 */
public final class GroupCommit<T, R> {
    private final class Member {
        final T item;
        /** Set when its group has run. */
        @Nullable
        Supplier<R> outcome;

        Member(T item) {
            this.item = item;
        }
    }

    private final class Lane {
        private final Lock lock = new ReentrantLock();
        private final Condition groupEnded = lock.newCondition();
        private final List<Member> waiting = new ArrayList<>();
        private boolean busy;

        /**
         * Waits until another thread has run the member's item, and then returns an empty list. If no transaction is
         * under way before that, returns the group that this thread must run.
         */
        List<Member> join(Member member) {
            lock.lock();
            try {
                waiting.add(member);
                while (busy && member.outcome == null) {
                    groupEnded.awaitUninterruptibly();
                }
                if (member.outcome != null) {
                    return List.of();
                }
                busy = true;
                List<Member> group = List.copyOf(waiting);
                waiting.clear();
                return group;
            } finally {
                lock.unlock();
            }
        }

        void end(List<Member> group, List<Supplier<R>> outcomes) {
            lock.lock();
            try {
                for (int i = 0; i < group.size(); i++) {
                    group.get(i).outcome = outcomes.get(i);
                }
                busy = false;
                groupEnded.signalAll();
            } finally {
                lock.unlock();
            }
        }
    }

    private final LoadingCache<UUID, Lane> lanes =
            Caffeine.newBuilder().weakValues().build(merchantId -> new Lane());
    private final Function<List<T>, List<R>> transaction;

    /** {@code transaction} must commit all of the items or none, and give their results in the same order. */
    public GroupCommit(Function<List<T>, List<R>> transaction) {
        this.transaction = transaction;
    }

    public R run(UUID merchantId, T item) {
        Lane lane = lanes.get(merchantId);
        var member = new Member(item);
        List<Member> group = lane.join(member);
        if (!group.isEmpty()) {
            lane.end(group, attempt(group.stream().map(each -> each.item).toList()));
        }
        return requireNonNull(member.outcome).get();
    }

    private List<Supplier<R>> attempt(List<T> items) {
        try {
            return transaction.apply(items).stream()
                    .<Supplier<R>>map(result -> () -> result)
                    .toList();
        } catch (RuntimeException | Error e) {
            // One item may have failed the whole group, so each is tried again alone. Not after a database outage,
            // though: the commit may have taken effect even though its answer was lost.
            boolean alone = items.size() > 1 && e instanceof RuntimeException && !Database.unavailable(e);
            return items.stream()
                    .<Supplier<R>>map(item -> () -> {
                        if (alone) {
                            return transaction.apply(List.of(item)).get(0);
                        }
                        throw e;
                    })
                    .toList();
        }
    }
}
