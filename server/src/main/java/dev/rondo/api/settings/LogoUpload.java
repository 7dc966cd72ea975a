package dev.rondo.api.settings;

import com.google.protobuf.ByteString;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.LogoRecord;
import dev.rondo.platform.NewIds;
import dev.rondo.store.merchants.Logos;
import dev.rondo.wire.ApiException;
import java.io.IOException;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.MemoryCacheImageInputStream;

/** An image that is fit to be a logo. */
record LogoUpload(String contentType, ByteString content) {
    private static final int MAX_KILOBYTES = 256;
    private static final int MAX_PIXELS = 2000;
    private static final int MAX_OF_A_MERCHANT = 100;

    /** Decodes it all, since a document that names it must print for ever. One at a time, which bounds the memory. */
    static synchronized LogoUpload of(ByteString content) {
        if (content.size() > MAX_KILOBYTES * 1024) {
            throw invalid("has %d KB, and may have %d".formatted((content.size() + 1023) / 1024, MAX_KILOBYTES));
        }
        String type = typeOf(content);
        ImageReader reader = ImageIO.getImageReadersByMIMEType(type).next();
        // The reader of JPEGs only warns of one that is cut short.
        var damaged = new AtomicBoolean();
        reader.addIIOReadWarningListener((source, warning) -> damaged.set(true));
        int width = 0;
        int height = 0;
        try (var in = new MemoryCacheImageInputStream(content.newInput())) {
            reader.setInput(in, true, true);
            width = reader.getWidth(0);
            height = reader.getHeight(0);
            if (Math.max(width, height) <= MAX_PIXELS
                    && reader.read(0).getColorModel().getNumColorComponents() > 3) {
                damaged.set(true);
            }
        } catch (IOException | RuntimeException e) {
            damaged.set(true);
        } finally {
            reader.dispose();
        }
        if (Math.max(width, height) > MAX_PIXELS) {
            throw invalid("is %d by %d pixels, and may be %d each way".formatted(width, height, MAX_PIXELS));
        }
        if (damaged.get()) {
            throw invalid("is damaged, or in CMYK; save it again as a PNG or a JPEG in RGB");
        }
        return new LogoUpload(type, content);
    }

    /** Returns its id, which an image that was stored before keeps. The merchant must be locked. */
    UUID store(Transaction transaction, UUID merchantId) {
        byte[] bytes = content.toByteArray();
        return Logos.withContent(transaction, merchantId, bytes).orElseGet(() -> {
            if (Logos.count(transaction, merchantId) >= MAX_OF_A_MERCHANT) {
                throw invalid("would be one more than the %d that a merchant may ever have; send one of those again"
                        .formatted(MAX_OF_A_MERCHANT));
            }
            UUID id = NewIds.next();
            Logos.insert(transaction, new LogoRecord(merchantId, id, contentType, bytes));
            return id;
        });
    }

    private static String typeOf(ByteString content) {
        if (content.startsWith(ByteString.fromHex("89504e47"))) {
            return "image/png";
        }
        if (content.startsWith(ByteString.fromHex("ffd8ff"))) {
            return "image/jpeg";
        }
        throw invalid("must be a PNG or a JPEG");
    }

    private static ApiException invalid(String message) {
        return ApiException.invalid("logo", message);
    }
}
