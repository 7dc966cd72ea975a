package dev.rondo.db;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** Keeps a data directory to one server. The operating system lets go when the process ends, however it ends. */
final class DataDirectoryLock implements Closeable {
    /**
     * The locks that this process holds. Closing any channel on a file drops the whole process's lock on it, so a
     * second channel must never be opened.
     */
    private static final Map<Path, DataDirectoryLock> HELD = new HashMap<>();

    private final Path directory;
    private final FileChannel channel;

    private DataDirectoryLock(Path directory, FileChannel channel) {
        this.directory = directory;
        this.channel = channel;
    }

    static DataDirectoryLock acquire(Path directory) throws IOException {
        synchronized (HELD) {
            if (!HELD.containsKey(directory)) {
                var channel = FileChannel.open(directory.resolve("rondo.lock"), CREATE, WRITE);
                if (channel.tryLock() != null) {
                    var lock = new DataDirectoryLock(directory, channel);
                    HELD.put(directory, lock);
                    return lock;
                }
                channel.close();
            }
        }
        throw new SetupException("Another Rondo is using the data directory " + directory
                + ". Stop it, or pass a different --data-dir.");
    }

    boolean isHeld() {
        return channel.isOpen();
    }

    @Override
    public void close() throws IOException {
        synchronized (HELD) {
            HELD.remove(directory, this);
            channel.close();
        }
    }
}
