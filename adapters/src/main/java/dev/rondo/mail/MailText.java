package dev.rondo.mail;

import dev.rondo.v1.Email;
import dev.rondo.v1.EmailKind;
import dev.rondo.v1.Notice;
import dev.rondo.v1.Storefront;
import dev.rondo.voice.Voice;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Writes a message's subject and text. Each paragraph is one line, whatever a name in it holds, except that of a link: its
 * label, a colon, and its address on a second line.
 */
public final class MailText {
    private final Notice notice;
    private final Storefront merchant;
    private final Voice voice;
    private final List<String> paragraphs = new ArrayList<>();

    private MailText(Notice notice) {
        this.notice = notice;
        this.merchant = notice.getStorefront();
        this.voice = new Voice(notice.getBuyer(), ZoneId.of(merchant.getTimezone()));
    }

    public static Email write(Notice notice) {
        return new MailText(notice).email();
    }

    private Email email() {
        String name = notice.getBuyer().getName();
        add(name.isEmpty() ? voice.say("mail.hello") : voice.say("mail.hello.name", name));
        add(phrase(".text"));
        switch (notice.getKind()) {
            case EMAIL_KIND_CONFIRMATION -> confirmation();
            case EMAIL_KIND_INVOICE, EMAIL_KIND_OVERDUE -> link("mail.pay_invoice", notice.getUrl());
            case EMAIL_KIND_PAYMENT_FAILED ->
                link(
                        "mail.pay_invoice",
                        notice.getVariant() == Notice.Variant.VARIANT_NOT_STARTED ? "" : notice.getUrl());
            case EMAIL_KIND_RECEIPT, EMAIL_KIND_CREDIT_NOTE -> link("mail.view_invoice", notice.getUrl());
            case EMAIL_KIND_PORTAL_LINK -> link("portal.open", notice.getUrl());
            case EMAIL_KIND_REQUEST_RECEIVED ->
                add(
                        notice.getTopic().isEmpty()
                                ? voice.say("mail.request_received.open")
                                : voice.say("mail.request_received.topic", notice.getTopic()));
            default -> {}
        }
        if (notice.getKind() != EmailKind.EMAIL_KIND_PORTAL_LINK) {
            link(
                    notice.getKind() == EmailKind.EMAIL_KIND_CARD_EXPIRING ? "mail.add_card" : "link.manage",
                    merchant.getPortalUrl());
            link("link.cancel", merchant.getCancellationUrl());
        }
        add(Stream.of(
                        merchant.getImprint(),
                        merchant.getEmail(),
                        merchant.getLivemode() ? "" : voice.say("banner.test"))
                .filter(part -> !part.isEmpty())
                .collect(Collectors.joining(" · ")));
        return Email.newBuilder()
                .setKind(notice.getKind())
                .setLanguage(voice.tag())
                .setSubject(oneLine(phrase("")))
                .setText(String.join("\n\n", paragraphs) + "\n")
                .build();
    }

    private void confirmation() {
        if (notice.hasStatement()) {
            add(voice.say("mail.agreed", notice.getStatement()));
        } else if (notice.hasAmount()) {
            add(voice.say(
                    "mail.confirmation.next",
                    voice.every(notice.getBillingCycle()),
                    amount(),
                    voice.day(notice.getDate())));
        }
    }

    /** The kind's phrase, or its variant's if it has one. All take the same values: topic, amount, day and moment. */
    private String phrase(String part) {
        String key = "mail." + word(notice.getKind(), "EMAIL_KIND_") + part;
        String variant = key + "." + word(notice.getVariant(), "VARIANT_");
        return voice.say(
                voice.knows(variant) ? variant : key,
                notice.getTopic(),
                amount(),
                voice.day(notice.getDate()),
                voice.moment(notice.getDate()));
    }

    private String amount() {
        return notice.hasAmount() ? voice.money(notice.getAmount(), notice.getCurrency()) : "";
    }

    private void add(String paragraph) {
        if (!paragraph.isEmpty()) {
            paragraphs.add(oneLine(paragraph));
        }
    }

    private void link(String label, String url) {
        if (!url.isEmpty()) {
            paragraphs.add(voice.say(label) + ":\n" + url);
        }
    }

    private static String oneLine(String text) {
        return text.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]+", " ").strip();
    }

    private static String word(Enum<?> constant, String prefix) {
        return constant.name().substring(prefix.length()).toLowerCase(Locale.ROOT);
    }
}
