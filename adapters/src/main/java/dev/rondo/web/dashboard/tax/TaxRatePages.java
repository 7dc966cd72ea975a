package dev.rondo.web.dashboard.tax;

import static dev.rondo.web.kit.view.Field.Kind.DATE;
import static dev.rondo.web.kit.view.Field.Kind.DECIMAL;
import static dev.rondo.web.kit.view.Field.Kind.RADIOS;
import static dev.rondo.web.kit.view.Field.Kind.SELECT;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;
import static dev.rondo.web.kit.view.Table.Column.extra;
import static dev.rondo.web.kit.view.Table.Column.number;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.CreateEuTaxRatesRequest;
import dev.rondo.v1.CreateTaxRateRequest;
import dev.rondo.v1.DeleteTaxRateRequest;
import dev.rondo.v1.GetTaxRateRequest;
import dev.rondo.v1.ListTaxRatesRequest;
import dev.rondo.v1.ListTaxRatesResponse;
import dev.rondo.v1.TaxRate;
import dev.rondo.v1.UpdateTaxRateRequest;
import dev.rondo.web.dashboard.fragments.Places;
import dev.rondo.web.dashboard.fragments.TaxFragments;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Field;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Part.Group;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;
import dev.rondo.wire.Times;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Tax rates: listing, adding, changing and deleting them. */
public final class TaxRatePages {
    private static final String PATH = Addresses.TAX_RATES;
    private static final String WRITE = "catalog:write";

    private TaxRatePages() {}

    public static void route(Routes routes) {
        routes.add(PATH, "catalog:read", TaxRatePages::list);
        routes.add(PATH + "/new", WRITE, TaxRatePages::create);
        routes.add(PATH + "/eu", WRITE, TaxRatePages::addEu);
        routes.add(PATH + "/{id}/edit", WRITE, TaxRatePages::edit);
        routes.add(PATH + "/{id}/delete", WRITE, TaxRatePages::delete);
    }

    private static HttpResponse list(Visit visit) {
        var table = new Table(text("Where"), text("Tax"), extra("Tax code"), text("Status"), number("Rate"));
        for (TaxRate rate : all(visit)) {
            table.row(
                    visit.link(WRITE, Text.of(where(rate)), PATH + "/" + rate.getId() + "/edit"),
                    Text.of(rate.getName()).over(TaxFragments.category(rate.getCategory())),
                    rate.getTaxCode(),
                    status(visit, rate),
                    TaxFragments.percent(rate.getPercentage()));
        }
        List<Link> create = visit.ifAllowed(
                WRITE, new Link("Add the EU's rates", PATH + "/eu"), new Link("New tax rate", PATH + "/new", true));
        return visit.show(new Page("Tax rates")
                .saying("All the rates that fit a line and its customer add up.")
                .offering(create)
                .add(table.or(new Empty(
                        "No tax rates yet",
                        "Without a rate, invoices have no tax. Which ones you owe is yours to find out.",
                        create))));
    }

    /** By place, and then from the earliest. A merchant has at most a thousand. */
    private static List<TaxRate> all(Visit visit) {
        var request = ListTaxRatesRequest.newBuilder().setLimit(100);
        List<TaxRate> rates = new ArrayList<>();
        ListTaxRatesResponse page;
        do {
            page = visit.rpcs.tax().listTaxRates(request.build());
            rates.addAll(page.getDataList());
            request.setStartingAfter(page.getCursors().getNext());
        } while (page.getHasMore());
        rates.sort(Comparator.comparing((TaxRate rate) -> Places.region(rate.getCountry(), rate.getState()))
                .thenComparing(TaxRate::getTaxCode)
                .thenComparingLong(rate -> rate.getStartsAt().getSeconds()));
        return rates;
    }

    private static Text status(Visit visit, TaxRate rate) {
        long now = visit.identity.getNow().getSeconds();
        String end = visit.dates.day(rate.getEndsAt());
        if (rate.getStartsAt().getSeconds() > now) {
            return Text.badge("Scheduled", Tone.INFO).over("Starts " + visit.dates.day(rate.getStartsAt()));
        }
        if (rate.hasEndsAt() && rate.getEndsAt().getSeconds() <= now) {
            return Labels.badge(false, "Ended").over(end);
        }
        return Labels.badge(true, "").over(end.isEmpty() ? "" : "Ends " + end);
    }

    private static HttpResponse create(Visit visit) {
        Form form = visit.form()
                .preset("name", "VAT")
                .add(
                        name(),
                        percentage(),
                        Places.countryField("country", "Everywhere"),
                        TEXT.field("state", "State or province").half().hint("As addresses have it, such as BC."),
                        starts(),
                        ends(),
                        TaxFragments.codeField("tax_code"),
                        Group.of(
                                        "For a rate of 0",
                                        "",
                                        SELECT.field("category", "Why")
                                                .half()
                                                .of(Stream.of("", "E", "G", "O")
                                                        .map(code -> new Option(
                                                                code,
                                                                TaxFragments.category(code.isEmpty() ? "Z" : code)))
                                                        .toList()),
                                        reason().when("category", List.of("E", "G", "O")))
                                .fold());
        return form.serve(new Page("New tax rate").under("Tax rates", PATH), "Add tax rate", () -> {
            visit.rpcs
                    .tax()
                    .createTaxRate(form.read(CreateTaxRateRequest.newBuilder()).build());
            return visit.done(PATH, "Tax rate added.");
        });
    }

    private static HttpResponse addEu(Visit visit) {
        Form form = visit.form()
                .add(
                        RADIOS.field("scheme", "Consumers in other member states pay")
                                .needed()
                                .of(
                                        new Option(
                                                CreateEuTaxRatesRequest.Scheme.SCHEME_OSS,
                                                "Their own country's rate",
                                                "As under the One Stop Shop."),
                                        new Option(
                                                CreateEuTaxRatesRequest.Scheme.SCHEME_HOME,
                                                "My country's rate",
                                                "It is taken from the business's address in the settings.")),
                        starts());
        Page page = new Page("Add the EU's rates")
                .under("Tax rates", PATH)
                .saying(
                        "Each member state that has no standard rate yet gets one. They are then yours to keep up to date.");
        return form.serve(page, "Add rates", () -> {
            int added = visit.rpcs
                    .tax()
                    .createEuTaxRates(
                            form.read(CreateEuTaxRatesRequest.newBuilder()).build())
                    .getDataCount();
            return visit.done(
                    PATH,
                    added == 0 ? "Every member state has a rate already." : Labels.plural(added, "rate") + " added.");
        });
    }

    private static HttpResponse edit(Visit visit) {
        TaxRate rate = load(visit);
        String start = rate.hasStartsAt()
                ? visit.dates.local(rate.getStartsAt()).toLocalDate().toString()
                : "";
        String end = rate.hasEndsAt()
                ? visit.dates.local(rate.getEndsAt()).toLocalDate().toString()
                : "";
        Form form = visit.form()
                .from(rate)
                .preset("starts_at", start)
                .preset("ends_at", end)
                .add(name(), percentage(), starts(), ends());
        if (List.of("E", "G", "O").contains(rate.getCategory())) {
            form.add(reason());
        }
        Page page = new Page(title(rate))
                .under("Tax rates", PATH)
                .saying(
                        "When the law changes a rate, end this one and add another from that day. Issued invoices keep what they had.")
                .offering(List.of(new Link("Delete", PATH + "/" + rate.getId() + "/delete")));
        return form.serve(page, "Save", () -> {
            var request = form.read(UpdateTaxRateRequest.newBuilder().setId(rate.getId()))
                    .setUpdateMask(form.clearingBlanks());
            // The form shows only the day, so one that was not touched keeps its time.
            if (!start.isEmpty() && request.getStartsAt().equals(start)) {
                request.setStartsAt(Times.instant(rate.getStartsAt()).toString());
            }
            if (!end.isEmpty() && request.getEndsAt().equals(end)) {
                request.setEndsAt(Times.instant(rate.getEndsAt()).toString());
            }
            visit.rpcs.tax().updateTaxRate(request.build());
            return visit.done(PATH, "Tax rate saved.");
        });
    }

    private static HttpResponse delete(Visit visit) {
        var page = new Page("Delete tax rate").under("Tax rates", PATH);
        // A form that is sent twice finds the rate gone, and must still reach the stored reply of its first sending.
        if (!visit.request.posts()) {
            page.saying(title(load(visit))
                    + " will no longer be charged. Issued invoices, and their credit notes, keep it.");
        }
        return visit.form().destructive().serve(page, "Delete tax rate", () -> {
            visit.rpcs
                    .tax()
                    .deleteTaxRate(
                            DeleteTaxRateRequest.newBuilder().setId(visit.id()).build());
            return visit.done(PATH, "Tax rate deleted.");
        });
    }

    private static TaxRate load(Visit visit) {
        return visit.rpcs
                .tax()
                .getTaxRate(GetTaxRateRequest.newBuilder().setId(visit.id()).build());
    }

    private static String title(TaxRate rate) {
        return rate.getName() + " " + TaxFragments.percent(rate.getPercentage()) + " · " + where(rate);
    }

    private static String where(TaxRate rate) {
        return rate.hasCountry() ? Places.region(rate.getCountry(), rate.getState()) : "Everywhere";
    }

    private static Field name() {
        return TEXT.field("name", "Name").needed().half().hint("Printed on invoices.");
    }

    private static Field percentage() {
        return DECIMAL.field("percentage", "Percentage").needed().half();
    }

    private static Field starts() {
        return DATE.field("starts_at", "Starts").half();
    }

    private static Field ends() {
        return DATE.field("ends_at", "Ends").half().hint("The first day without it.");
    }

    private static Field reason() {
        return TEXT.field("exemption_reason", "Reason").hint("Printed on invoices. An exemption needs one.");
    }
}
