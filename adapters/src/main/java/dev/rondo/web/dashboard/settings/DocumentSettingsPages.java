package dev.rondo.web.dashboard.settings;

import static dev.rondo.web.kit.view.Field.Kind.CHECKBOX;
import static dev.rondo.web.kit.view.Field.Kind.EMAIL;
import static dev.rondo.web.kit.view.Field.Kind.FILE;
import static dev.rondo.web.kit.view.Field.Kind.LINES;
import static dev.rondo.web.kit.view.Field.Kind.SELECT;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;

import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import com.linecorp.armeria.common.MediaType;
import dev.rondo.v1.GetLogoRequest;
import dev.rondo.v1.ListPlansRequest;
import dev.rondo.v1.Logo;
import dev.rondo.v1.Settings;
import dev.rondo.v1.TaxSettings;
import dev.rondo.v1.UpdateSettingsRequest;
import dev.rondo.web.dashboard.fragments.Lists;
import dev.rondo.web.dashboard.fragments.Places;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.view.Block.Picture;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Part;
import dev.rondo.web.kit.view.Part.Group;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** The settings that go on invoices and credit notes: the business's details, the letterhead and the currency of tax. */
final class DocumentSettingsPages {
    static final String BUSINESS = Addresses.SETTINGS + "/business";
    static final String DOCUMENTS = Addresses.SETTINGS + "/documents";
    static final String CURRENCY = Addresses.SETTINGS + "/tax-currency";

    private static final String LOGO = Addresses.SETTINGS + "/logo";
    private static final String READ = "settings:read";
    private static final String RATES = "tax.exchange_rates";

    private DocumentSettingsPages() {}

    static void route(Routes routes) {
        routes.add(BUSINESS, READ, DocumentSettingsPages::business);
        routes.upload(DOCUMENTS, READ, DocumentSettingsPages::documents);
        routes.add(CURRENCY, READ, DocumentSettingsPages::taxCurrency);
        routes.add(LOGO, READ, DocumentSettingsPages::logo);
    }

    private static HttpResponse business(Visit visit) {
        Settings settings = SettingsPages.load(visit);
        Form form = visit.form()
                .from(settings)
                .add(
                        TEXT.field("business.legal_name", "Legal name").hint("“" + settings.getName() + "” if blank."),
                        TEXT.field("business.tax_id", "Tax id").half().hint("Your VAT id, if you have one."),
                        TEXT.field("business.registration_id", "Company number").half(),
                        EMAIL.field("business.email", "Email").half(),
                        TEXT.field("business.phone", "Phone").half(),
                        Places.addressFields("business.address", "A customer with no country is taxed as if in yours."),
                        Group.of(
                                "Bank account",
                                "Shown on invoices that are paid by transfer.",
                                TEXT.field("business.iban", "IBAN").half(),
                                TEXT.field("business.bic", "BIC").half()),
                        Group.of(
                                "E-invoices",
                                "",
                                TEXT.field("business.peppol_id", "Peppol id")
                                        .hint("Scheme and id, such as 9930:DE123456788.")));
        return form.serve(
                SettingsPages.tab(visit, "The seller on new invoices. Those that are issued keep what they had."),
                "Save",
                () -> save(visit, form.read(UpdateSettingsRequest.newBuilder()).setUpdateMask(form.clearingBlanks())));
    }

    private static HttpResponse documents(Visit visit) {
        Settings settings = SettingsPages.load(visit);
        Page page = SettingsPages.tab(
                visit, "How new invoices and credit notes look. Those that are issued keep what they had.");
        Form form = visit.form()
                .from(settings)
                .add(FILE.field("logo", settings.hasLogoId() ? "New logo" : "Logo")
                        .hint("A PNG or a JPEG of at most 256 KB, and 2,000 pixels each way."));
        if (settings.hasLogoId()) {
            page.add(new Picture(LOGO, "The present logo"));
            form.add(CHECKBOX.field("_remove_logo", "Remove the logo"));
        }
        form.add(
                TEXT.field("documents.color", "Colour").half().hint("Such as #0f766e."),
                LINES.field("documents.footer", "Footer").hint("Such as your directors, or your terms."),
                Group.of(
                        "Numbers",
                        "A prefix goes before the number, and does not begin it again.",
                        TEXT.field("documents.invoice_prefix", "Invoice prefix")
                                .half()
                                .hint("Such as INV-."),
                        TEXT.field("documents.credit_note_prefix", "Credit note prefix")
                                .half()));
        return form.serve(page, "Save", () -> {
            var request = form.read(UpdateSettingsRequest.newBuilder()).setUpdateMask(form.clearingBlanks());
            if (!form.get("logo").isEmpty()) {
                request.setLogo(visit.request.file());
            } else if (!form.get("_remove_logo").isEmpty()) {
                request.getUpdateMaskBuilder().addPaths("logo");
            }
            return save(visit, request);
        });
    }

    private static HttpResponse taxCurrency(Visit visit) {
        Settings settings = SettingsPages.load(visit);
        String own = settings.getTax().getCurrency();
        List<Option> currencies = Stream.concat(
                        Stream.of(new Option("", "None")), Amounts.currentCurrenciesAnd(List.of(own)).stream())
                .toList();
        Form form = visit.form()
                .from(settings)
                .add(SELECT.field("tax.currency", "Currency of tax")
                        .of(currencies)
                        .hint(
                                own.isEmpty()
                                        ? "Save it, and you can give exchange rates."
                                        : "Changing it drops the exchange rates."));
        Map<String, String> rates = settings.getTax().getExchangeRatesMap();
        if (!own.isEmpty()) {
            form.add(rateFields(visit, form, settings.getTax(), currencies).when("tax.currency", List.of(own)));
        }
        return form.serve(
                SettingsPages.tab(
                        visit, "An invoice in another currency also shows its tax in the one that you declare it in."),
                "Save",
                () -> {
                    var request =
                            form.read(UpdateSettingsRequest.newBuilder()).setUpdateMask(Form.clearing("tax.currency"));
                    // A rate that is sent is set again after its removal.
                    rates.keySet()
                            .forEach(code -> request.getUpdateMaskBuilder().addPaths(RATES + "." + code));
                    if (!form.get("_other").isEmpty()
                            && form.get("tax.currency").equals(own)) {
                        request.getTaxBuilder().putExchangeRates(form.get("_other"), form.get("_rate"));
                    }
                    return save(visit, request);
                });
    }

    /** A rate is read as plain text, since an amount's field would take 1,085 for a thousand and more. */
    private static Group rateFields(Visit visit, Form form, TaxSettings tax, List<Option> choices) {
        Set<String> currencies = new TreeSet<>(tax.getExchangeRatesMap().keySet());
        if (visit.can("catalog:read")) {
            Lists.plans(visit, ListPlansRequest.newBuilder()).forEach(plan -> currencies.add(plan.getCurrency()));
        }
        currencies.remove(tax.getCurrency());
        String own = tax.getCurrency().toUpperCase(Locale.ROOT);
        List<Part> parts = new ArrayList<>();
        for (String currency : currencies) {
            String name = RATES + "[" + currency + "]";
            form.preset(name, tax.getExchangeRatesOrDefault(currency, ""));
            parts.add(TEXT.field(name, "1 " + currency.toUpperCase(Locale.ROOT) + " in " + own));
        }
        parts.add(SELECT.field("_other", "Another currency").half().of(choices));
        parts.add(TEXT.field("_rate", "One of it in " + own).half());
        return Group.of(
                "Exchange rates",
                "Such as 0.92. An invoice takes the rate that is here when it is issued, so keep them up to date.",
                parts.toArray(Part[]::new));
    }

    private static HttpResponse logo(Visit visit) {
        Logo logo = visit.rpcs.settings().getLogo(GetLogoRequest.getDefaultInstance());
        return HttpResponse.of(
                HttpStatus.OK,
                MediaType.parse(logo.getContentType()),
                logo.getContent().toByteArray());
    }

    private static HttpResponse save(Visit visit, UpdateSettingsRequest.Builder request) {
        visit.rpcs.settings().updateSettings(request.build());
        return visit.done(visit.request.context().path(), "Settings saved.");
    }
}
