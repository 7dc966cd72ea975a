package dev.rondo.web.dashboard.settings;

import static dev.rondo.web.kit.view.Field.Kind.CHECKBOX;
import static dev.rondo.web.kit.view.Field.Kind.CHECKBOXES;
import static dev.rondo.web.kit.view.Field.Kind.PASSWORD;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;

import com.google.protobuf.FieldMask;
import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.EmailKind;
import dev.rondo.v1.ListPlansRequest;
import dev.rondo.v1.Settings;
import dev.rondo.v1.UpdateSettingsRequest;
import dev.rondo.web.dashboard.fragments.Lists;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block.Notice;
import dev.rondo.web.kit.view.Block.Secret;
import dev.rondo.web.kit.view.Block.Section;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Tone;
import java.util.EnumSet;
import java.util.List;

/** The settings of the portal, of mail, and of the gateway's webhooks. */
final class SubscriberSettingsPages {
    static final String PORTAL = Addresses.SETTINGS + "/portal";
    static final String GATEWAY = Addresses.SETTINGS + "/gateway";

    private SubscriberSettingsPages() {}

    static void route(Routes routes) {
        routes.add(PORTAL, "settings:read", SubscriberSettingsPages::portal);
        routes.add(Addresses.MAIL_SETTINGS, "settings:read", SubscriberSettingsPages::mail);
        routes.add(GATEWAY, "settings:read", SubscriberSettingsPages::gateway);
    }

    private static HttpResponse portal(Visit visit) {
        Settings settings = SettingsPages.load(visit);
        Page page = SettingsPages.tab(visit, "What subscribers may do for themselves.");
        if (!settings.getEmails().getEnabled()) {
            page.add(new Notice(Tone.INFO, "The two addresses below work once mail is on."));
        }
        page.add(new Section("Where subscribers ask for a link to the portal", new Secret(settings.getPortalUrl())))
                .add(new Section(
                        "Where they cancel or withdraw without a login", new Secret(settings.getCancellationUrl())));
        List<Option> plans = visit.can("catalog:read")
                ? Lists.plans(visit, ListPlansRequest.newBuilder().setActive(true)).stream()
                        .map(plan -> new Option(plan.getId(), plan.getName(), Labels.price(plan)))
                        .toList()
                : List.of();
        Form form = visit.form()
                .from(settings)
                .add(
                        CHECKBOX.field("portal.update_payment_methods", "Add, choose and remove cards"),
                        CHECKBOX.field("portal.update_details", "Change billing details"),
                        CHECKBOX.field("portal.cancel", "Cancel at the end of the period"),
                        CHECKBOX.field("portal.pause", "Pause and resume"),
                        CHECKBOX.field("portal.change_seats", "Change seats"));
        if (!plans.isEmpty()) {
            form.add(CHECKBOXES
                    .field("portal.plan_ids", "Move to these plans")
                    .of(plans)
                    .hint("A dearer one is charged at once. Any other begins with the next period."));
        }
        form.add(TEXT.field("portal.terms_url", "Address of your terms").hint("Visitors agree to them at checkout."));
        return form.serve(
                page,
                "Save",
                () -> save(
                        visit,
                        form,
                        plans.isEmpty()
                                ? Form.clearing("portal.terms_url")
                                : Form.clearing("portal.terms_url", "portal.plan_ids"),
                        PORTAL));
    }

    private static HttpResponse mail(Visit visit) {
        Settings settings = SettingsPages.load(visit);
        Page page = SettingsPages.tab(visit, "Replies go to the address on the Business tab.")
                .offering(List.of(new Link("Previews", Addresses.EMAILS + "/previews")));
        if (!settings.getCanSendEmail()) {
            page.add(
                    new Notice(
                            Tone.WARNING,
                            "This server has no mail server to send through. Its operator sets one with --smtp-url and --mail-from."));
        }
        Form form = visit.form()
                .from(settings)
                .add(CHECKBOX.field("emails.enabled", "Write to my customers").hint("Nothing is sent about the past."));
        if (!visit.identity.getLivemode()) {
            form.add(CHECKBOX.field("emails.send_in_test", "Really send it in test mode")
                    .hint("Otherwise it is only kept, under Emails."));
        }
        form.add(CHECKBOXES
                .field("emails.disabled_kinds", "But leave out")
                .hint("Card networks and consumer law ask for most of these.")
                .of(EnumSet.range(EmailKind.EMAIL_KIND_CONFIRMATION, EmailKind.EMAIL_KIND_CANCELLATION).stream()
                        .map(kind -> new Option(kind, Labels.of(kind), ""))
                        .toList()));
        return form.serve(
                page, "Save", () -> save(visit, form, Form.clearing("emails.disabled_kinds"), Addresses.MAIL_SETTINGS));
    }

    private static HttpResponse gateway(Visit visit) {
        Settings settings = SettingsPages.load(visit);
        if (!settings.hasGatewayWebhookUrl()) {
            return visit.show(SettingsPages.tab(visit, "This merchant uses the test gateway, which needs no set-up."));
        }
        Page page = SettingsPages.tab(
                        visit,
                        "Rondo asks Stripe for disputes, refunds and changed cards by itself. With a webhook it hears of them at once.")
                .add(new Section("The address to give Stripe", new Secret(settings.getGatewayWebhookUrl())));
        Form form = visit.form()
                .add(PASSWORD.field("gateway_webhook_secret", "Signing secret")
                        .needed()
                        .hint(
                                settings.getHasGatewayWebhookSecret()
                                        ? "One is set. A new one replaces it."
                                        : "Stripe shows it for the endpoint. It begins with whsec_."));
        return form.serve(page, "Save", () -> save(visit, form, Form.clearing(), GATEWAY));
    }

    private static HttpResponse save(Visit visit, Form form, FieldMask clearing, String address) {
        visit.rpcs
                .settings()
                .updateSettings(form.read(UpdateSettingsRequest.newBuilder())
                        .setUpdateMask(clearing)
                        .build());
        return visit.done(address, "Settings saved.");
    }
}
