package dev.rondo.platform.threads;

/** Work that a node does by itself, from its start until it is closed. */
public interface Background extends AutoCloseable {
    void start();
}
