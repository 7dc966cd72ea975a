package dev.rondo.documents.print;

import static java.util.Objects.requireNonNull;

import com.openhtmltopdf.outputdevice.helper.BaseRendererBuilder.FontStyle;
import com.openhtmltopdf.pdfboxout.PdfRendererBuilder;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.fontbox.ttf.CmapLookup;
import org.apache.fontbox.ttf.OS2WindowsMetricsTable;
import org.apache.fontbox.ttf.TTFParser;
import org.apache.fontbox.ttf.TrueTypeFont;
import org.apache.pdfbox.io.RandomAccessReadBuffer;

/** The fonts of this process's PDFs: DejaVu Sans, which covers Latin, Greek and Cyrillic, and then the operator's. */
public final class Fonts {
    private static final String DEJAVU = "/net/sf/jasperreports/fonts/dejavu/DejaVuSansCondensed";

    /** A font's file, and the characters that it has. */
    private static final class Face {
        private final byte[] file;
        private final BitSet characters;

        Face(byte[] file, BitSet characters) {
            this.file = file;
            this.characters = characters;
        }

        InputStream open() {
            return new ByteArrayInputStream(file);
        }
    }

    /** Apart, so that they are read for the first PDF and not at the start. */
    private static final class BuiltIn {
        static final Face REGULAR = bundled(".ttf");
        static final Face BOLD = bundled("-Bold.ttf");
    }

    private static volatile List<Face> added = List.of();

    private Fonts() {}

    /** From now on, a character that DejaVu Sans lacks is taken from the first of these files that has it. */
    public static void use(List<Path> files) throws IOException {
        List<Face> faces = new ArrayList<>();
        for (Path file : files) {
            if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
                throw new IOException(file + " can't be read.");
            }
            try {
                faces.add(parse(Files.readAllBytes(file)));
            } catch (IOException | RuntimeException e) {
                throw new IOException(
                        file
                                + " is no TrueType font (.ttf) that may be embedded. Collections (.ttc) and PostScript outlines (.otf) don't work.",
                        e);
            }
        }
        added = List.copyOf(faces);
    }

    /**
     * Gives the builder the fonts that this text needs, and returns them as a CSS {@code font-family}. The others are left
     * out, since the layout would parse each and make room for its tallest letter.
     */
    static String register(PdfRendererBuilder builder, String text) {
        builder.useFont(BuiltIn.REGULAR::open, "text", 400, FontStyle.NORMAL, true)
                .useFont(BuiltIn.BOLD::open, "text", 700, FontStyle.NORMAL, true);
        List<String> families = new ArrayList<>(List.of("text"));
        var lacking = new BitSet();
        text.codePoints().filter(it -> !Character.isISOControl(it)).forEach(lacking::set);
        lacking.andNot(BuiltIn.REGULAR.characters);
        for (Face face : added) {
            if (lacking.intersects(face.characters)) {
                String family = "added" + families.size();
                builder.useFont(face::open, family, 400, FontStyle.NORMAL, true);
                families.add(family);
                lacking.andNot(face.characters);
            }
        }
        return String.join(", ", families);
    }

    private static Face bundled(String suffix) {
        try (InputStream in = requireNonNull(Fonts.class.getResourceAsStream(DEJAVU + suffix), suffix)) {
            return parse(in.readAllBytes());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Face parse(byte[] file) throws IOException {
        try (TrueTypeFont font = new TTFParser().parse(new RandomAccessReadBuffer(file))) {
            OS2WindowsMetricsTable metrics = font.getOS2Windows();
            int licence = metrics == null ? 0 : metrics.getFsType();
            if ((licence & 0xF) == OS2WindowsMetricsTable.FSTYPE_RESTRICTED
                    || (licence
                                    & (OS2WindowsMetricsTable.FSTYPE_NO_SUBSETTING
                                            | OS2WindowsMetricsTable.FSTYPE_BITMAP_ONLY))
                            != 0) {
                throw new IOException("Its licence forbids embedding a subset");
            }
            CmapLookup glyphs = font.getUnicodeCmapLookup();
            var characters = new BitSet();
            IntStream.rangeClosed(0, Character.MAX_CODE_POINT)
                    .filter(it -> glyphs.getGlyphId(it) != 0)
                    .forEach(characters::set);
            return new Face(file, characters);
        }
    }
}
