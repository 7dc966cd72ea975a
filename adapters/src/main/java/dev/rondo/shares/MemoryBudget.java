package dev.rondo.shares;

/** A part of the heap that requests in flight share. One that finds it spent is turned away. */
public final class MemoryBudget {
    /** A claim this small is always granted, so that large requests can't crowd out the everyday ones. */
    private static final long FREE_BYTES = 64 << 10;

    private final long limit;
    private long claimed;

    public MemoryBudget(long limit) {
        this.limit = limit;
    }

    public static MemoryBudget ofHeap(int divisor) {
        return new MemoryBudget(Runtime.getRuntime().maxMemory() / divisor);
    }

    /** Opens a claim of zero bytes for one request. */
    public Claim claim() {
        return new Claim();
    }

    /** The only claim in flight may exceed the limit, since otherwise no retry of its request could succeed. */
    private synchronized boolean resize(long from, long to) {
        if (to > from && claimed > from && claimed - from + to > limit) {
            return false;
        }
        claimed += to - from;
        return true;
    }

    /** One request's share. */
    public final class Claim {
        private long held;
        private boolean released;

        private Claim() {}

        /** Raises the claim to this many bytes in all. If they can't be had, it is released. */
        public synchronized boolean raiseTo(long bytes) {
            if (!released && bytes > Math.max(held, FREE_BYTES)) {
                if (resize(held, bytes)) {
                    held = bytes;
                } else {
                    release();
                }
            }
            return !released;
        }

        public synchronized void release() {
            if (held > 0) {
                resize(held, 0);
            }
            held = 0;
            released = true;
        }
    }
}
