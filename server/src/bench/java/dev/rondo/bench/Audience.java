package dev.rondo.bench;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

/** Many listeners over one protocol. They read no more of an event than its sequence, to leave the cores to the server. */
interface Audience extends AutoCloseable {
    /** When each event reached one listener. */
    final class Arrivals {
        private final long after;
        private final long[] nanos;
        private int count;
        private String fault;

        Arrivals(long after, int expected) {
            this.after = after;
            this.nanos = new long[expected];
        }

        long after() {
            return after;
        }

        synchronized void add(long sequence) {
            if (count == nanos.length || sequence != after + count + 1) {
                fail("event " + sequence + " came after " + (after + count));
            } else {
                nanos[count++] = System.nanoTime();
            }
        }

        synchronized void fail(String cause) {
            fault = requireNonNullElse(fault, cause);
        }

        synchronized boolean complete() {
            assertThat(fault).isNull();
            return count == nanos.length;
        }

        synchronized long at(int index) {
            return nanos[index];
        }
    }

    /** Opens a connection and a stream. */
    void add(Arrivals listener);

    @Override
    void close();
}
