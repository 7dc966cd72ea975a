package dev.rondo.mail;

import dev.rondo.v1.Email;
import dev.rondo.v1.Storefront;
import dev.rondo.voice.Accent;
import gg.jte.ContentType;
import gg.jte.TemplateEngine;
import gg.jte.output.StringOutput;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Lays out what {@link MailText} wrote: the first link as a button, and the last paragraph as small print. */
public final class MailHtml {
    private static final TemplateEngine TEMPLATES = TemplateEngine.createPrecompiled(ContentType.Html);

    public enum Style {
        TEXT,
        BUTTON,
        LINK,
        SMALL_PRINT
    }

    /** Its {@code url} is empty unless it is a button or a link. */
    public record Paragraph(Style style, String text, String url) {}

    private MailHtml() {}

    public static String of(Email email, Storefront merchant) {
        List<String> texts = List.of(email.getText().strip().split("\n\n", -1));
        List<Paragraph> paragraphs = new ArrayList<>();
        Style nextLink = Style.BUTTON;
        for (String text : texts) {
            int label = text.indexOf(":\n");
            if (label > 0) {
                paragraphs.add(new Paragraph(nextLink, text.substring(0, label), text.substring(label + 2)));
                nextLink = Style.LINK;
            } else {
                paragraphs.add(new Paragraph(
                        paragraphs.size() == texts.size() - 1 ? Style.SMALL_PRINT : Style.TEXT, text, ""));
            }
        }
        var html = new StringOutput();
        TEMPLATES.render(
                "mail.jte",
                Map.of("email", email, "merchant", merchant, "accent", Accent.of(merchant), "paragraphs", paragraphs),
                html);
        return html.toString();
    }
}
