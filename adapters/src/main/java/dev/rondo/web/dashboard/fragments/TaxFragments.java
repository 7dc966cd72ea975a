package dev.rondo.web.dashboard.fragments;

import static dev.rondo.web.kit.view.Field.Kind.SELECT;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;

import dev.rondo.v1.ConvertedTax;
import dev.rondo.v1.GetTaxReportRequest;
import dev.rondo.v1.Tax;
import dev.rondo.v1.TaxBehavior;
import dev.rondo.v1.TaxReport;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.view.Facts;
import dev.rondo.web.kit.view.Field;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Text;
import java.util.List;

/** Tax as the pages of several subjects show it. */
public final class TaxFragments {
    private TaxFragments() {}

    public static Field behaviorField() {
        return SELECT.field("tax_behavior", "Prices")
                .half()
                .of(
                        new Option(TaxBehavior.TAX_BEHAVIOR_EXCLUSIVE, "Have tax added", ""),
                        new Option(TaxBehavior.TAX_BEHAVIOR_INCLUSIVE, "Include tax", ""));
    }

    public static Field codeField(String name) {
        return TEXT.field(name, "Tax code").half().hint("Chooses the tax rates. Blank is standard.");
    }

    /** Adds a row for each rate, such as "VAT 19% on €100.00". */
    public static void addRows(Facts totals, List<Tax> taxes, String currency) {
        for (Tax tax : taxes) {
            String rate = rate(tax.getName(), tax.getPercentage(), tax.getCategory());
            totals.add(
                    rate + " on " + Amounts.money(tax.getTaxableAmount(), currency),
                    Amounts.money(tax.getAmount(), currency));
        }
    }

    /** Empty if the document has none. */
    public static Text converted(ConvertedTax tax) {
        return tax.getCurrency().isEmpty()
                ? Text.of("")
                : Text.of(Amounts.money(tax.getAmount(), tax.getCurrency()))
                        .over("At a rate of " + tax.getExchangeRate());
    }

    /** The report between two dates, each empty for no limit. */
    public static TaxReport report(Visit visit, String from, String to) {
        var request = GetTaxReportRequest.newBuilder();
        if (!from.isEmpty()) {
            request.setFrom(from);
        }
        if (!to.isEmpty()) {
            request.setTo(to);
        }
        return visit.rpcs.tax().getTaxReport(request.build());
    }

    public static String rate(String name, String percentage, String category) {
        return category.equals("S") ? name + " " + percent(percentage) : category(category);
    }

    public static String percent(String percentage) {
        return Amounts.count(percentage) + "%";
    }

    /** The name of one of EN 16931's categories; empty for that of ordinary rates. */
    public static String category(String code) {
        return switch (code) {
            case "Z" -> "Zero rate";
            case "E" -> "Exemption";
            case "AE" -> "Reverse charge";
            case "G" -> "Export";
            case "O" -> "Out of scope";
            default -> "";
        };
    }
}
