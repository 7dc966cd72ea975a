package dev.rondo.testing;

import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Base64;
import javax.imageio.ImageIO;

/** Images to upload. */
public final class Images {
    private Images() {}

    /** A black one, as {@code png} or {@code jpeg}. */
    public static byte[] of(String format, int width, int height) {
        var bytes = new ByteArrayOutputStream();
        try {
            ImageIO.write(new BufferedImage(width, height, BufferedImage.TYPE_INT_RGB), format, bytes);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    /** A body that sets the logo. */
    public static String asLogo(byte[] image) {
        return "{'logo':'" + Base64.getEncoder().encodeToString(image) + "'}";
    }
}
