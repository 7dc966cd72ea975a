package dev.rondo.web.dashboard.settings;

import static dev.rondo.web.kit.view.Field.Kind.DECIMAL;
import static dev.rondo.web.kit.view.Field.Kind.MONEY;
import static dev.rondo.web.kit.view.Field.Kind.NUMBER;

import dev.rondo.v1.ListPlansRequest;
import dev.rondo.v1.ProcessingFee;
import dev.rondo.web.dashboard.fragments.Lists;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.view.Field;
import dev.rondo.web.kit.view.Part;
import dev.rondo.web.kit.view.Part.Group;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** The processing fee's part of the settings, with a fixed part for each currency that has one or that a plan is in. */
final class ProcessingFeeFields {
    private static final String BY_CURRENCY = "processing_fee.fixed_by_currency";

    private final Visit visit;
    private final Form form;
    private final Map<String, Long> fixed;
    private final long usual;

    ProcessingFeeFields(Visit visit, Form form, ProcessingFee fee) {
        this.visit = visit;
        this.form = form;
        this.usual = fee.getFixed();
        this.fixed = fee.getFixedByCurrencyMap();
    }

    Group group() {
        Set<String> currencies = new TreeSet<>(fixed.keySet());
        if (visit.can("catalog:read")) {
            Lists.plans(visit, ListPlansRequest.newBuilder()).forEach(plan -> currencies.add(plan.getCurrency()));
        }
        List<Part> parts = new ArrayList<>(List.of(
                DECIMAL.field("processing_fee.percentage", "Percentage")
                        .needed()
                        .half(),
                NUMBER.field("processing_fee.fixed", "Usual fixed part")
                        .needed()
                        .half()
                        .hint("Where a currency has none of its own. 30 is 30 cents, or 30 yen.")));
        for (String currency : currencies) {
            Field field = MONEY.field(name(currency), "Fixed part in " + currency.toUpperCase(Locale.ROOT))
                    .half()
                    .hint("Blank for the usual, " + Amounts.money(usual, currency) + ".");
            form.in(currency, field);
            if (fixed.containsKey(currency)) {
                form.preset(field.name(), Amounts.plain(BigDecimal.valueOf(fixed.get(currency)), currency));
            }
            parts.add(field);
        }
        return Group.of(
                "Processing fee",
                "What your gateway keeps. It is added for customers who cover it.",
                parts.toArray(Part[]::new));
    }

    /** The update mask's paths for the currencies whose field was sent blank. */
    List<String> emptied() {
        return fixed.keySet().stream()
                .filter(currency -> visit.request.posted().contains(name(currency))
                        && form.get(name(currency)).isEmpty())
                .map(currency -> BY_CURRENCY + "." + currency)
                .toList();
    }

    private static String name(String currency) {
        return BY_CURRENCY + "[" + currency + "]";
    }
}
