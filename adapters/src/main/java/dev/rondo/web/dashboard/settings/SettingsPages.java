package dev.rondo.web.dashboard.settings;

import static dev.rondo.web.kit.view.Field.Kind.LINES;
import static dev.rondo.web.kit.view.Field.Kind.LIST;
import static dev.rondo.web.kit.view.Field.Kind.NUMBER;
import static dev.rondo.web.kit.view.Field.Kind.RADIOS;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;
import static dev.rondo.web.kit.view.Field.Kind.TIME;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.AdvanceTestClockRequest;
import dev.rondo.v1.DunningPolicy.OnExhaustion;
import dev.rondo.v1.GetSettingsRequest;
import dev.rondo.v1.GetTestClockRequest;
import dev.rondo.v1.Settings;
import dev.rondo.v1.TestClock;
import dev.rondo.v1.UpdateSettingsRequest;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.view.Block.Notice;
import dev.rondo.web.kit.view.Block.Stats;
import dev.rondo.web.kit.view.Block.Tabs;
import dev.rondo.web.kit.view.Facts;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Part.Group;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;
import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.stream.Stream;

/** The merchant's settings, and its test clock. */
public final class SettingsPages {
    private static final String PATH = Addresses.SETTINGS;
    private static final String CLOCK = Addresses.ROOT + "/clock";
    private static final String WRITE = "settings:write";

    private SettingsPages() {}

    public static void route(Routes routes) {
        routes.add(PATH, "settings:read", SettingsPages::settings);
        routes.add(CLOCK, "settings:read", SettingsPages::clock);
        DocumentSettingsPages.route(routes);
        SubscriberSettingsPages.route(routes);
    }

    private static HttpResponse settings(Visit visit) {
        Settings settings = load(visit);
        Form form = visit.form().from(settings);
        var fee = new ProcessingFeeFields(visit, form, settings.getProcessingFee());
        form.add(
                TEXT.field("name", "Business name").needed(),
                LINES.field("address", "Address")
                        .hint("Printed on invoices with the name, unless the Business tab has an address."),
                Group.of(
                        "Failed payments",
                        "Days count from the first failure. Retries under way keep their schedule.",
                        LIST.field("dunning.retry_days", "Retry on days").half().hint("Such as 3, 8, 15."),
                        NUMBER.field("dunning.exhaust_days", "Give up on day")
                                .needed()
                                .half(),
                        RADIOS.field("dunning.on_exhaustion", "Then")
                                .needed()
                                .of(
                                        new Option(OnExhaustion.ON_EXHAUSTION_CANCEL, "Cancel the subscription", ""),
                                        new Option(OnExhaustion.ON_EXHAUSTION_PAUSE, "Pause the subscription", ""))),
                fee.group());
        return form.serve(
                tab(visit, "Periods and dates are counted in " + settings.getTimezone() + "."), "Save", () -> {
                    visit.rpcs
                            .settings()
                            .updateSettings(form.read(UpdateSettingsRequest.newBuilder())
                                    .setUpdateMask(Form.clearing("address", "dunning.retry_days").toBuilder()
                                            .addAllPaths(fee.emptied()))
                                    .build());
                    return visit.done(PATH, "Settings saved.");
                });
    }

    private static HttpResponse clock(Visit visit) {
        TestClock clock = visit.rpcs.settings().getTestClock(GetTestClockRequest.getDefaultInstance());
        LocalDateTime now = visit.dates.local(clock.getNow()).truncatedTo(ChronoUnit.MINUTES);
        var page = new Page("Test clock")
                .saying("Move time forward to see renewals, trials and retries play out. It never goes back.")
                .add(new Stats(new Facts()
                        .add(
                                "It is now",
                                Text.of(visit.dates.minute(clock.getNow()))
                                        .over(visit.identity.getTimezone()
                                                + (clock.getFrozen()
                                                        ? " · frozen"
                                                        : " · following real time until you move it")))
                        .facts()));
        Form form = visit.form()
                .preset("now", now.plusMonths(1).plusMinutes(1).toString())
                .add(TIME.field("now", "Move to").needed().half());
        return form.serve(readOnlyNotice(visit, page), "Move the clock", () -> {
            TestClock moved = visit.rpcs
                    .settings()
                    .advanceTestClock(
                            form.read(AdvanceTestClockRequest.newBuilder()).build());
            return visit.done(CLOCK, "All that fell due by " + visit.dates.minute(moved.getNow()) + " is done.");
        });
    }

    static Settings load(Visit visit) {
        return visit.rpcs.settings().getSettings(GetSettingsRequest.getDefaultInstance());
    }

    /** One of the pages of the settings, with links to the others. */
    static Page tab(Visit visit, String summary) {
        String here = visit.request.context().path();
        List<Link> tabs = Stream.of(
                        new Link("General", PATH),
                        new Link("Business", DocumentSettingsPages.BUSINESS),
                        new Link("Documents", DocumentSettingsPages.DOCUMENTS),
                        new Link("Tax currency", DocumentSettingsPages.CURRENCY),
                        new Link("Portal", SubscriberSettingsPages.PORTAL),
                        new Link("Mail", Addresses.MAIL_SETTINGS),
                        new Link("Gateway", SubscriberSettingsPages.GATEWAY))
                .map(link -> new Link(link.text(), link.href(), link.href().equals(here)))
                .toList();
        return readOnlyNotice(visit, new Page("Settings").saying(summary).add(new Tabs("Settings", tabs)));
    }

    private static Page readOnlyNotice(Visit visit, Page page) {
        return visit.can(WRITE) ? page : page.add(new Notice(Tone.INFO, "Your key can read this, but not change it."));
    }
}
