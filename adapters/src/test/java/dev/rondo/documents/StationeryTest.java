package dev.rondo.documents;

import static dev.rondo.documents.Sample.REDUCED;
import static dev.rondo.documents.Sample.STANDARD;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rondo.documents.print.Fonts;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StationeryTest {
    private final Sample sample = new Sample();

    @Test
    void everyPageHasTheFooterItsNumberAndTheHeadOfTheTable() throws IOException {
        sample.branded().everyLine(false, STANDARD).everyLine(false, REDUCED);
        List<String> pages = new Printed(sample.build()).pages();
        assertThat(pages).hasSize(3).allSatisfy(page -> assertThat(page).contains("Mara Lindqvist"));
        assertThat(pages.get(1)).contains("Seite 2 von 3", "EINZELPREIS");
    }

    @Test
    void aFooterThatIsTooLongForEveryPageComesOnceAndWhole() throws IOException {
        sample.invoice.setFooter("Small print. ".repeat(75) + "The end.");
        sample.everyLine(false, STANDARD);
        assertThat(new Printed(sample.build()).text()).containsOnlyOnce("end.");
    }

    @Test
    void theLogoAndTheColourArePrinted() throws IOException {
        sample.document.getBrandingBuilder().setColor("#aa0000").setLogo(Sample.logo("png"));
        BufferedImage page = new Printed(sample.build()).firstPage();
        int[] pixels = page.getRGB(0, 0, page.getWidth(), page.getHeight() / 6, null, 0, page.getWidth());
        assertThat(Arrays.stream(pixels).filter(pixel -> pixel == 0xFFAA0000).count())
                .isGreaterThan(500);
        assertThat(Arrays.stream(pixels)
                        .filter(pixel -> (pixel >> 8 & 0xFF) > (pixel >> 16 & 0xFF) + 50)
                        .count())
                .isGreaterThan(5000);
    }

    @Test
    void aBrokenLogoOrColourIsLeftOut() throws IOException {
        sample.document
                .getBrandingBuilder()
                .setColor("red; } body { display: none")
                .setLogo(Sample.logo("png").substring(0, 100));
        assertThat(new Printed(sample.build()).text()).contains("Rechnung NL-2027-42");
    }

    @Test
    void anAddedFontPrintsWhatTheBuiltInOneLacks(@TempDir Path folder) throws IOException {
        Path font = folder.resolve("mono.ttf");
        try (InputStream mono =
                getClass().getResourceAsStream("/net/sf/jasperreports/fonts/dejavu/DejaVuSansMono.ttf")) {
            Files.copy(mono, font);
        }
        sample.buyer.setName("A⌶B");
        assertThat(new Printed(sample.build()).text()).contains("A\uFFFDB");
        try {
            Fonts.use(List.of(font));
            assertThat(new Printed(sample.build()).text()).contains("A⌶B");
        } finally {
            Fonts.use(List.of());
        }
    }

    @Test
    void aFileThatIsNoFontIsNamed(@TempDir Path folder) throws IOException {
        Path text = Files.writeString(folder.resolve("notes.ttf"), "Not a font");
        assertThatThrownBy(() -> Fonts.use(List.of(text))).hasMessageContaining("notes.ttf is no TrueType font");
        assertThatThrownBy(() -> Fonts.use(List.of(folder.resolve("gone.ttf"))))
                .hasMessageContaining("gone.ttf can't be read");
    }
}
