package dev.rondo.platform.threads;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;

/**
 * One party's tasks on threads that several share. Only one of them is in the shared queue or running at a time, so
 * however many wait here, another party's task has at most one of them ahead of it.
 */
public final class Turns implements Executor {
    private final Executor shared;

    /** The first is the one that has been handed on. */
    private final Queue<Runnable> tasks = new ArrayDeque<>();

    public Turns(Executor shared) {
        this.shared = shared;
    }

    @Override
    public synchronized void execute(Runnable task) {
        tasks.add(task);
        if (tasks.size() == 1) {
            handOn(task);
        }
    }

    private void handOn(Runnable task) {
        shared.execute(() -> {
            try {
                task.run();
            } finally {
                next();
            }
        });
    }

    private synchronized void next() {
        tasks.remove();
        if (!tasks.isEmpty()) {
            handOn(tasks.element());
        }
    }
}
