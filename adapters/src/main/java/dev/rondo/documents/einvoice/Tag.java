package dev.rondo.documents.einvoice;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** An XML element. One with neither text nor children is left out, since the e-invoice rules forbid empty ones. */
final class Tag {
    /** XML 1.0 has no way to write most control characters, half a surrogate pair, or the last two of the first plane. */
    private static final Pattern UNWRITABLE = Pattern.compile("[\\p{Cc}\\p{Cs}\\uFFFE\\uFFFF&&[^\\n]]");

    private final String name;
    private final String text;
    private final Map<String, String> attributes = new LinkedHashMap<>();
    private final List<Tag> children = new ArrayList<>();

    private Tag(String name, String text) {
        this.name = name;
        this.text = writable(text);
    }

    static Tag tag(String name, String text) {
        return new Tag(name, text);
    }

    static Tag tag(String name, BigDecimal number) {
        return new Tag(name, number.toPlainString());
    }

    static Tag tag(String name, Tag... children) {
        return new Tag(name, "").add(children);
    }

    /** Stands where an element is left out. */
    static Tag none() {
        return new Tag("", "");
    }

    /** The text as it would be written, which is empty if nothing of it would be. */
    static String writable(String text) {
        return UNWRITABLE.matcher(text).replaceAll(" ").strip();
    }

    Tag add(Tag... more) {
        return add(List.of(more));
    }

    Tag add(List<Tag> more) {
        more.stream()
                .filter(child -> !child.text.isEmpty() || !child.children.isEmpty())
                .forEach(children::add);
        return this;
    }

    /** Leaves out an attribute with no value. */
    Tag with(String attribute, String value) {
        if (!value.isEmpty()) {
            attributes.put(attribute, writable(value));
        }
        return this;
    }

    Tag onlyIf(boolean wanted) {
        return wanted ? this : none();
    }

    byte[] document() {
        var xml = new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        write(xml, "");
        return xml.toString().getBytes(UTF_8);
    }

    private void write(StringBuilder xml, String indent) {
        xml.append(indent).append('<').append(name);
        attributes.forEach((key, value) -> xml.append(' ')
                .append(key)
                .append("=\"")
                .append(escaped(value).replace("\"", "&quot;"))
                .append('"'));
        xml.append('>').append(escaped(text));
        if (!children.isEmpty()) {
            xml.append('\n');
            children.forEach(child -> child.write(xml, indent + "  "));
            xml.append(indent);
        }
        xml.append("</").append(name).append(">\n");
    }

    private static String escaped(String text) {
        return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
    }
}
