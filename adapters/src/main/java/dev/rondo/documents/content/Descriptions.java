package dev.rondo.documents.content;

import dev.rondo.v1.InvoiceLine;
import dev.rondo.v1.InvoiceLine.Type;
import dev.rondo.wire.Currencies;
import java.math.BigDecimal;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Translates the wording that the billing rules give a line. An invoice stores it in English, so it is recognised by the
 * line's type and its text. What a merchant typed is left as it is.
 */
final class Descriptions {
    private record Wording(Type type, Pattern english, String key) {
        Wording(Type type, String english, String key) {
            this(type, Pattern.compile(english, Pattern.DOTALL), key);
        }
    }

    private static final Wording FURTHER_USAGE = new Wording(
            Type.TYPE_USAGE, "(.+), further usage \\(quantity is the period's new total\\)", "line.further_usage");

    private static final Pattern PREPAID_CREDIT = Pattern.compile("Credit of (\\d+(?:\\.\\d+)?) ([A-Z]{3})");

    /** The first that matches counts. */
    private static final List<Wording> WORDINGS = List.of(
            new Wording(Type.TYPE_SETUP, "Setup fee()", "line.setup"),
            new Wording(Type.TYPE_FEE, "Processing fee()", "line.processing_fee"),
            new Wording(Type.TYPE_FEE, "Rest of the committed term()", "line.rest_of_term"),
            new Wording(Type.TYPE_CARRIED, "Carried from an earlier invoice()", "line.carried"),
            new Wording(Type.TYPE_PRORATION, "Unused time on removed (.+)", "line.unused_removed"),
            new Wording(Type.TYPE_PRORATION, "Unused time on (.+)", "line.unused"),
            new Wording(Type.TYPE_PRORATION, "Remaining time on (.+)", "line.remaining"),
            new Wording(Type.TYPE_PRORATION, "Changes to the plan()", "line.plan_changes"),
            new Wording(Type.TYPE_PRORATION, "Changes to (.+)", "line.changes"),
            FURTHER_USAGE);

    private Descriptions() {}

    static String of(InvoiceLine line, Language language) {
        for (Wording wording : WORDINGS) {
            Matcher found = wording.english().matcher(line.getDescription());
            if (wording.type() == line.getType() && found.matches()) {
                return language.say(wording.key(), found.group(1));
            }
        }
        Matcher credit = PREPAID_CREDIT.matcher(line.getDescription());
        if (line.getType() == Type.TYPE_PREPAID_CREDIT && credit.matches() && Currencies.exists(credit.group(2))) {
            BigDecimal minor = new BigDecimal(credit.group(1)).movePointRight(Currencies.exponent(credit.group(2)));
            return language.say("line.prepaid_credit", language.money(minor, credit.group(2)));
        }
        return line.getDescription();
    }

    /** Such a line charges for the late part of a period's usage, but its quantity is all of it. */
    static boolean furtherUsage(InvoiceLine line) {
        return line.getType() == FURTHER_USAGE.type()
                && FURTHER_USAGE.english().matcher(line.getDescription()).matches();
    }
}
