package dev.rondo.documents;

import dev.rondo.documents.content.Content;
import dev.rondo.documents.content.Language;
import dev.rondo.documents.content.Parties;
import dev.rondo.documents.print.Images;
import dev.rondo.v1.Party;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.w3c.dom.Element;

/** What surrounds a document's figures: its title, the merchant's logo and colour, both parties, and the footer. */
final class Stationery {
    private static final int INK = 0x1a1f2b;
    /** Of 255. A paler colour would be hard to read as text. */
    private static final int PALEST = 135;

    private static final int FOOTER_CHARACTERS_A_LINE = 100;
    private static final int MOST_FOOTER_LINES = 6;

    private final Template template;
    private final Content content;
    private final Language language;

    Stationery(Template template, Content content) {
        this.template = template;
        this.content = content;
        this.language = content.language();
    }

    void fill() {
        template.page()
                .getDocumentElement()
                .setAttribute("lang", language.locale().toLanguageTag());
        if (content.livemode()) {
            template.remove("test-mode");
        } else {
            write("test-mode", language.say("test_mode"));
        }
        write("title", content.title() + " " + content.number());
        write("heading", content.title());
        write("number", content.number());
        Images.logo(content.branding().getLogo().toByteArray())
                .ifPresentOrElse(
                        logo -> template.addImage(template.slot("brand"), logo, 48, 16),
                        () -> template.remove("brand"));
        colour();
        party("seller", content.seller());
        party("buyer", content.buyer());
        footer();
    }

    private void colour() {
        String given = content.branding().getColor();
        int colour = given.matches("#\\p{XDigit}{6}") ? Integer.parseInt(given.substring(1), 16) : INK;
        double brightness = 0.3 * (colour >> 16) + 0.59 * (colour >> 8 & 0xFF) + 0.11 * (colour & 0xFF);
        int text = brightness > PALEST ? mix(colour, 0, PALEST / brightness) : colour;
        write(
                "style",
                String.format(
                        Locale.ROOT,
                        "#heading, .panel .name { color: #%1$06x; } .panel { background: #%3$06x; }"
                                + " .facts, .lines th, #totals .due td { border-color: #%2$06x; }",
                        text,
                        brightness > 230 ? text : colour,
                        mix(text, 0xFFFFFF, 0.06)));
    }

    private void party(String role, Party party) {
        Element cell = template.slot(role);
        template.add(cell, "div", "label", language.say(role));
        template.addLines(cell, "name", List.of(party.getName()));
        template.addLines(cell, "", List.of(party.getContactName()));
        template.addLines(cell, "", address(party));
        String taxId = Parties.vatId(party).isEmpty() ? "tax_id" : "vat_id";
        template.addLines(
                template.add(cell, "div", "ids", ""),
                "",
                List.of(
                        labelled(Parties.country(party).equals("AU") ? "abn" : taxId, party.getTaxId()),
                        labelled("registration_id", party.getRegistrationId()),
                        party.getEmail(),
                        party.getPhone(),
                        labelled("buyer_reference", party.getBuyerReference())));
    }

    /** Its country, which the last line gives as a code or in English, is named in the document's language. */
    private List<String> address(Party party) {
        List<String> lines = new ArrayList<>(party.getAddressLinesList());
        String code = Parties.country(party);
        if (!code.isEmpty() && !lines.isEmpty()) {
            Locale country = new Locale.Builder().setRegion(code).build();
            int last = lines.size() - 1;
            if (List.of(code, country.getDisplayCountry(Locale.ENGLISH)).contains(lines.get(last))) {
                lines.set(last, country.getDisplayCountry(language.locale()));
            }
        }
        return lines;
    }

    /** The merchant's footer is on every page. One that is too long for that comes once, at the end. */
    private void footer() {
        write(
                "running-title",
                Stream.of(shortened(content.seller().getName()), content.title() + " " + content.number())
                        .filter(part -> !part.isBlank())
                        .collect(Collectors.joining(" · ")));
        write("page", language.say("page"));
        write("pages", language.say("page.of"));
        List<String> text =
                content.footer().lines().filter(line -> !line.isBlank()).toList();
        int lines = text.stream()
                .mapToInt(line -> 1 + width(line) / FOOTER_CHARACTERS_A_LINE)
                .sum();
        boolean fits = lines <= MOST_FOOTER_LINES;
        template.addLines(template.slot(fits ? "small-print" : "postscript"), "", text);
        if (fits) {
            write("style", "@page { margin-bottom: " + (24 + 4 * lines) + "mm; }");
        }
    }

    private String labelled(String key, String value) {
        return value.isBlank() ? "" : language.say(key, value);
    }

    private void write(String slot, String text) {
        template.write(template.slot(slot), text);
    }

    /** In Latin letters, of which an East Asian character takes about two. */
    private static int width(String line) {
        return line.codePoints().map(it -> it >= 0x2E80 ? 2 : 1).sum();
    }

    private static String shortened(String name) {
        return name.replaceFirst("(?s)^(.{59}).{2,}", "$1…");
    }

    /** So much of {@code colour}, and the rest of {@code other}. */
    private static int mix(int colour, int other, double share) {
        int mixed = 0;
        for (int shift = 0; shift <= 16; shift += 8) {
            mixed |=
                    (int) Math.round((colour >> shift & 0xFF) * share + (other >> shift & 0xFF) * (1 - share)) << shift;
        }
        return mixed;
    }
}
