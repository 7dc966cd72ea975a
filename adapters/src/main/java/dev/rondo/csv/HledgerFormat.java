package dev.rondo.csv;

import dev.rondo.v1.JournalEntry;
import dev.rondo.wire.Currencies;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Journal entries as hledger's transactions. Each account and currency is declared before its first use, so that the
 * file passes hledger's strict checks though it is written as a stream.
 */
final class HledgerFormat {
    /** Without this, hledger has to guess whether 1.250 KWD is a little over one or over a thousand. */
    static final String HEADER = "decimal-mark .\n";

    /** What hledger would take for the start of a comment or of a new line. */
    private static final Pattern SYNTAX = Pattern.compile("[;\\p{Cc}\\p{Zl}\\p{Zp}]");

    private final Set<String> declared = new HashSet<>();

    String transaction(JournalEntry entry) {
        String code = entry.getCurrency().toUpperCase(Locale.ROOT);
        var text = new StringBuilder();
        // hledger wants a decimal mark in this sample even if the currency has no decimals.
        declare(text, "commodity 1000." + "0".repeat(Currencies.exponent(code)) + " " + code);
        entry.getPostingsList().forEach(posting -> declare(text, "account " + posting.getAccount()));
        text.append('\n')
                .append(entry.getDate())
                .append(' ')
                .append(plain(entry.getDescription()))
                .append('\n');
        tag(text, "id", entry.getId());
        tag(text, "customer", entry.getCustomerId());
        tag(text, "invoice", entry.getInvoiceId());
        tag(text, "credit-note", entry.getCreditNoteId());
        for (JournalEntry.Posting posting : entry.getPostingsList()) {
            String amount = Currencies.major(posting.getAmount(), code).toPlainString();
            text.append("    %-32s  %14s %s\n".formatted(posting.getAccount(), amount, code));
        }
        return text.toString();
    }

    private void declare(StringBuilder text, String directive) {
        if (declared.add(directive)) {
            text.append(text.isEmpty() ? "\n" : "").append(directive).append('\n');
        }
    }

    private static void tag(StringBuilder text, String name, String value) {
        if (!value.isEmpty()) {
            text.append("    ; ").append(name).append(": ").append(plain(value)).append('\n');
        }
    }

    private static String plain(String text) {
        return SYNTAX.matcher(text).replaceAll(" ");
    }
}
