package dev.rondo.documents.print;

import com.google.zxing.WriterException;
import com.google.zxing.qrcode.decoder.ErrorCorrectionLevel;
import com.google.zxing.qrcode.encoder.ByteMatrix;
import com.google.zxing.qrcode.encoder.Encoder;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.Iterator;
import java.util.Optional;
import javax.imageio.ImageIO;
import javax.imageio.ImageReadParam;
import javax.imageio.ImageReader;
import javax.imageio.stream.MemoryCacheImageInputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** Makes the pictures of a page. Each becomes a PNG in sRGB, the only colour space that the PDF/A declares. */
public final class Images {
    static final String DATA = "data:image/png;base64,";

    private static final long MOST_PIXELS = 25_000_000;
    private static final int LONGEST_SIDE = 1200;
    private static final int PIXELS_OF_A_MODULE = 6;
    private static final int QUIET_MODULES = 4;

    /** A picture as a {@code data:} URI, with its size in pixels. */
    public record Image(String uri, int width, int height) {}

    private Images() {}

    /** Empty for a file that can't be decoded, or only at great cost: a bad logo must not keep an invoice from its buyer. */
    public static Optional<Image> logo(byte[] file) {
        try (var in = new MemoryCacheImageInputStream(new ByteArrayInputStream(file))) {
            Iterator<ImageReader> readers = ImageIO.getImageReaders(in);
            if (!readers.hasNext()) {
                return Optional.empty();
            }
            ImageReader reader = readers.next();
            try {
                reader.setInput(in, true, true);
                return decode(reader);
            } finally {
                reader.dispose();
            }
        } catch (IOException | RuntimeException undecodable) {
            return Optional.empty();
        }
    }

    /** Holds exactly these bytes, with no mark of their character set, at the error correction that the EPC prescribes. */
    public static Image qrCode(byte[] payload) {
        try {
            ByteMatrix modules = Encoder.encode(
                            new String(payload, StandardCharsets.ISO_8859_1), ErrorCorrectionLevel.M)
                    .getMatrix();
            int side = (modules.getWidth() + 2 * QUIET_MODULES) * PIXELS_OF_A_MODULE;
            var image = new BufferedImage(side, side, BufferedImage.TYPE_BYTE_BINARY);
            for (int y = 0; y < side; y++) {
                for (int x = 0; x < side; x++) {
                    boolean dark = dark(
                            modules, x / PIXELS_OF_A_MODULE - QUIET_MODULES, y / PIXELS_OF_A_MODULE - QUIET_MODULES);
                    image.getRaster().setSample(x, y, 0, dark ? 0 : 1);
                }
            }
            return png(image);
        } catch (WriterException | IOException e) {
            throw new IllegalArgumentException("No QR code can be made of " + payload.length + " bytes", e);
        }
    }

    private static Optional<Image> decode(ImageReader reader) throws IOException {
        if ((long) reader.getWidth(0) * reader.getHeight(0) > MOST_PIXELS) {
            return Optional.empty();
        }
        int step = 1 + (Math.max(reader.getWidth(0), reader.getHeight(0)) - 1) / LONGEST_SIDE;
        ImageReadParam thinned = reader.getDefaultReadParam();
        thinned.setSourceSubsampling(step, step, 0, 0);
        BufferedImage read = reader.read(0, thinned);
        var image = new BufferedImage(read.getWidth(), read.getHeight(), BufferedImage.TYPE_INT_ARGB);
        var canvas = image.createGraphics();
        canvas.drawImage(read, 0, 0, null);
        canvas.dispose();
        return Optional.of(png(image));
    }

    private static boolean dark(ByteMatrix modules, int x, int y) {
        return x >= 0 && y >= 0 && x < modules.getWidth() && y < modules.getHeight() && modules.get(x, y) == 1;
    }

    private static Image png(BufferedImage image) throws IOException {
        var png = new ByteArrayOutputStream();
        try (var out = new MemoryCacheImageOutputStream(png)) {
            ImageIO.write(image, "png", out);
        }
        return new Image(
                DATA + Base64.getEncoder().encodeToString(png.toByteArray()), image.getWidth(), image.getHeight());
    }
}
