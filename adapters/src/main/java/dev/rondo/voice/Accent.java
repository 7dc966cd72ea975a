package dev.rondo.voice;

import dev.rondo.v1.Storefront;
import java.util.HexFormat;

/** A merchant's colour, made dark enough to read as text on a light ground, and under white text. */
public final class Accent {
    private static final String USUAL = "#4f46e5";

    /** At this luminance, WCAG's contrast of 4.5 holds against the pages' light grey too. */
    private static final double LIGHTEST = 0.165;

    private Accent() {}

    /** Such as {@code #0f766e}. */
    public static String of(Storefront merchant) {
        byte[] rgb = HexFormat.of().parseHex((merchant.hasColor() ? merchant.getColor() : USUAL).substring(1));
        while (0.2126 * linear(rgb[0]) + 0.7152 * linear(rgb[1]) + 0.0722 * linear(rgb[2]) > LIGHTEST) {
            for (int i = 0; i < rgb.length; i++) {
                rgb[i] = (byte) (Byte.toUnsignedInt(rgb[i]) * 19 / 20);
            }
        }
        return "#" + HexFormat.of().formatHex(rgb);
    }

    private static double linear(byte channel) {
        double part = Byte.toUnsignedInt(channel) / 255.0;
        return part <= 0.04045 ? part / 12.92 : Math.pow((part + 0.055) / 1.055, 2.4);
    }
}
