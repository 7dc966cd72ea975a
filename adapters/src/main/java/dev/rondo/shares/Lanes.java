package dev.rondo.shares;

import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Bounds how many threads work for one owner at a time. A task beyond that waits in its owner's own queue, where it holds
 * no thread, until one of the owner's threads has finished what it was doing.
 */
public final class Lanes {
    /**
     * The size of an owner's share.
     *
     * @param assured how many threads an owner may always have
     * @param most how many it may have while the others leave room
     * @param crowded the number of threads at work, for all owners together, from which there is no such room
     * @param waiting how many of an owner's tasks may wait
     */
    public record Limits(int assured, int most, int crowded, int waiting) {}

    private static final class Lane {
        private final Queue<Runnable> waiting = new ArrayDeque<>();
        private int running;
    }

    private final Limits limits;
    private final Map<Object, Lane> lanes = new HashMap<>();
    private int running;
    private int waiting;

    public Lanes(Limits limits) {
        this.limits = limits;
    }

    /**
     * Runs the task on this thread, and after it the owner's tasks that have come to wait; or else leaves it waiting.
     * Returns false, having done neither, if the owner's queue is full. A task must catch what it throws.
     */
    public boolean run(Object owner, Runnable task) {
        Lane lane;
        Runnable first = task;
        synchronized (this) {
            lane = lanes.computeIfAbsent(owner, key -> new Lane());
            if (!lane.waiting.isEmpty() || lane.running >= allowed()) {
                if (lane.waiting.size() >= limits.waiting()) {
                    return false;
                }
                waiting++;
                lane.waiting.add(task);
                if (lane.running >= allowed()) {
                    return true;
                }
                // Room has come up. It goes to the task that has waited longest.
                first = take(lane);
            }
            lane.running++;
            running++;
        }
        for (Runnable next = first; next != null; next = finish(owner, lane)) {
            next.run();
        }
        return true;
    }

    /** How many tasks wait, of all owners. */
    public synchronized int waiting() {
        return waiting;
    }

    private int allowed() {
        return running >= limits.crowded() ? limits.assured() : limits.most();
    }

    private Runnable take(Lane lane) {
        waiting--;
        return lane.waiting.remove();
    }

    /** Returns the thread's next task, or else gives up its place. The owner's last thread never leaves a task waiting. */
    private synchronized @Nullable Runnable finish(Object owner, Lane lane) {
        boolean inTheWay = running > limits.crowded() && lane.running > limits.assured();
        if (!lane.waiting.isEmpty() && !inTheWay) {
            return take(lane);
        }
        running--;
        if (--lane.running == 0) {
            lanes.remove(owner);
        }
        return null;
    }
}
