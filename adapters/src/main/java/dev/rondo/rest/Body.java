package dev.rondo.rest;

import com.linecorp.armeria.common.HttpData;
import dev.rondo.shares.MemoryBudget;
import java.io.ByteArrayOutputStream;
import org.jspecify.annotations.Nullable;

/** Gathers a request's body. Once that is too long, or memory is short, the rest is only counted. */
final class Body {
    /**
     * Bytes of memory claimed for each byte of body, to cover the buffer's spare room and the copies that parsing
     * makes.
     */
    private static final int COPIES = 4;

    private final MemoryBudget.Claim claim;
    private @Nullable ByteArrayOutputStream kept = new ByteArrayOutputStream(0);
    private long length;

    Body(MemoryBudget.Claim claim) {
        this.claim = claim;
    }

    /** Copies the data into the buffer and returns an empty chunk, so that Armeria does not hold a second copy. */
    synchronized HttpData gather(HttpData data) {
        length += data.length();
        if (kept != null && length <= Resource.MAX_BODY_BYTES && claim.raiseTo(length * COPIES)) {
            kept.writeBytes(data.array());
        } else {
            discard();
        }
        return HttpData.empty();
    }

    synchronized long length() {
        return length;
    }

    /** Null if it was discarded. The claim stays until {@link #discard}. */
    synchronized byte @Nullable [] take() {
        byte[] content = kept == null ? null : kept.toByteArray();
        kept = null;
        return content;
    }

    synchronized void discard() {
        kept = null;
        claim.release();
    }
}
