package dev.rondo.web.dashboard.tax;

import static dev.rondo.web.kit.view.Table.Column.extraNumber;
import static dev.rondo.web.kit.view.Table.Column.number;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import com.linecorp.armeria.common.QueryParams;
import dev.rondo.v1.TaxReport;
import dev.rondo.web.dashboard.fragments.Places;
import dev.rondo.web.dashboard.fragments.TaxFragments;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.view.Block.DateRange;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Block.Notice;
import dev.rondo.web.kit.view.Block.Section;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;
import dev.rondo.wire.ApiException;
import io.grpc.Status.Code;
import io.grpc.StatusRuntimeException;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The tax that was invoiced between two days, by currency, country and rate. It opens on the current quarter. */
public final class TaxReportPage {
    private TaxReportPage() {}

    public static void route(Routes routes) {
        routes.add(Addresses.TAX_REPORT, "invoices:read", TaxReportPage::show);
    }

    private static HttpResponse show(Visit visit) {
        // A "from" that is there but empty asks for everything since the beginning.
        String from = visit.request.context().queryParams().contains("from")
                ? visit.request.query("from")
                : visit.dates
                        .local(visit.identity.getNow())
                        .toLocalDate()
                        .with(java.time.temporal.IsoFields.DAY_OF_QUARTER, 1)
                        .toString();
        String to = visit.request.query("to");
        var page = new Page("Tax report")
                .saying("The tax of the invoices that were issued on these days, less that of the credit notes.")
                .add(new DateRange(from, to));
        TaxReport report;
        try {
            report = TaxFragments.report(visit, from, to);
        } catch (StatusRuntimeException e) {
            ApiException refusal = ApiException.from(e);
            if (refusal.status() != Code.INVALID_ARGUMENT) {
                throw e;
            }
            return visit.show(HttpStatus.BAD_REQUEST, page.add(new Notice(Tone.BAD, refusal.getMessage())));
        }
        if (report.getRowsCount() == 0) {
            return visit.show(page.add(new Empty(
                    "No tax was invoiced on these days",
                    "Choose other dates, or clear them to see everything.",
                    visit.ifAllowed("catalog:read", new Link("View tax rates", Addresses.TAX_RATES)))));
        }
        report.getRowsList().stream()
                .collect(Collectors.groupingBy(TaxReport.Row::getCurrency, TreeMap::new, Collectors.toList()))
                .forEach((currency, rows) -> page.add(
                        new Section("Invoiced in " + currency.toUpperCase(Locale.ROOT), table(rows, currency))));
        return visit.show(page.offering(List.of(new Link(
                "Export CSV",
                Addresses.TAX_REPORT + "/export?"
                        + QueryParams.of("from", from, "to", to).toQueryString()))));
    }

    private static Table table(List<TaxReport.Row> rows, String currency) {
        var table = new Table(text("Where and what"), number("Taxable"), extraNumber("Tax credited"), number("Tax"));
        for (TaxReport.Row row : rows) {
            table.row(
                    Text.of(row.hasCountry() ? Places.region(row.getCountry(), row.getState()) : "No country")
                            .over(TaxFragments.rate(row.getName(), row.getPercentage(), row.getCategory())),
                    Amounts.money(row.getTaxableAmount(), currency),
                    row.getCreditedTax() == 0 ? "—" : Amounts.money(row.getCreditedTax(), currency),
                    Amounts.money(row.getTax(), currency));
        }
        table.totals()
                .add(
                        "Total tax",
                        Amounts.money(
                                rows.stream().mapToLong(TaxReport.Row::getTax).sum(), currency));
        return table;
    }
}
