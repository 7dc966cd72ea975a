package dev.rondo.web.dashboard.events;

import static dev.rondo.v1.WebhookDeliveryStatus.WEBHOOK_DELIVERY_STATUS_FAILED;
import static dev.rondo.v1.WebhookDeliveryStatus.WEBHOOK_DELIVERY_STATUS_PENDING;
import static dev.rondo.v1.WebhookDeliveryStatus.WEBHOOK_DELIVERY_STATUS_SUCCEEDED;
import static dev.rondo.web.kit.view.Field.Kind.CHECKBOX;
import static dev.rondo.web.kit.view.Field.Kind.LIST;
import static dev.rondo.web.kit.view.Field.Kind.NUMBER;
import static dev.rondo.web.kit.view.Field.Kind.RADIOS;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;
import static dev.rondo.web.kit.view.Table.Column.extra;
import static dev.rondo.web.kit.view.Table.Column.number;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.CreateWebhookEndpointRequest;
import dev.rondo.v1.DeleteWebhookEndpointRequest;
import dev.rondo.v1.GetWebhookEndpointRequest;
import dev.rondo.v1.ListWebhookDeliveriesRequest;
import dev.rondo.v1.ListWebhookEndpointsRequest;
import dev.rondo.v1.ReplayWebhookDeliveryRequest;
import dev.rondo.v1.ReplayWebhookEndpointRequest;
import dev.rondo.v1.RotateWebhookSecretRequest;
import dev.rondo.v1.UpdateWebhookEndpointRequest;
import dev.rondo.v1.WebhookDelivery;
import dev.rondo.v1.WebhookDeliveryStatus;
import dev.rondo.v1.WebhookEndpoint;
import dev.rondo.web.dashboard.fragments.Lists;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.Request;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Block.Notice;
import dev.rondo.web.kit.view.Block.Secret;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Webhook endpoints and their deliveries. */
public final class WebhookPages {
    private static final String PATH = Addresses.ROOT + "/webhooks";
    private static final String WRITE = "webhooks:write";
    private static final List<WebhookDeliveryStatus> STATUSES =
            List.of(WEBHOOK_DELIVERY_STATUS_SUCCEEDED, WEBHOOK_DELIVERY_STATUS_PENDING, WEBHOOK_DELIVERY_STATUS_FAILED);

    private WebhookPages() {}

    public static void route(Routes routes) {
        routes.add(PATH, "webhooks:read", WebhookPages::list);
        routes.add(PATH + "/new", WRITE, WebhookPages::create);
        routes.add(PATH + "/{id}", "webhooks:read", WebhookPages::show);
        routes.add(PATH + "/{id}/edit", WRITE, WebhookPages::edit);
        routes.add(PATH + "/{id}/enable", WRITE, WebhookPages::enable);
        routes.add(PATH + "/{id}/rotate", WRITE, WebhookPages::rotate);
        routes.add(PATH + "/{id}/delete", WRITE, WebhookPages::delete);
        routes.add(PATH + "/{id}/replay", WRITE, WebhookPages::replayAll);
        routes.add(PATH + "/{id}/replay/{delivery}", WRITE, WebhookPages::replayOne);
    }

    private static HttpResponse list(Visit visit) {
        var found = visit.rpcs
                .webhooks()
                .listWebhookEndpoints(Lists.page(visit, ListWebhookEndpointsRequest.newBuilder())
                        .build());
        var table = new Table(text("Endpoint"), text("Status"), extra("Events"))
                .paged(Lists.neighbours(visit, found.getCursors()));
        for (WebhookEndpoint endpoint : found.getDataList()) {
            table.row(
                    Text.of(endpoint.getUrl()).over(endpoint.getDescription()).to(path(endpoint)),
                    status(visit, endpoint),
                    events(endpoint));
        }
        List<Link> create = visit.ifAllowed(WRITE, new Link("New endpoint", PATH + "/new", true));
        return visit.show(new Page("Webhooks")
                .offering(create)
                .add(table.or(new Empty(
                        "No endpoints yet",
                        "Add an address of yours, and Rondo posts each event to it, signed.",
                        create))));
    }

    private static HttpResponse show(Visit visit) {
        WebhookEndpoint endpoint = load(visit);
        String path = path(endpoint);
        var found = visit.rpcs
                .webhooks()
                .listWebhookDeliveries(Lists.page(visit, ListWebhookDeliveriesRequest.newBuilder())
                        .setEndpointId(endpoint.getId())
                        .addAllStatus(Lists.chosen(visit, STATUSES))
                        .build());
        var table = new Table(text("Event"), text("Status"), extra("Last attempt"), number(""))
                .paged(Lists.neighbours(visit, found.getCursors()));
        for (WebhookDelivery delivery : found.getDataList()) {
            Tone tone = switch (delivery.getStatus()) {
                case WEBHOOK_DELIVERY_STATUS_SUCCEEDED -> Tone.GOOD;
                case WEBHOOK_DELIVERY_STATUS_FAILED -> Tone.BAD;
                default -> Tone.WARNING;
            };
            table.row(
                    Text.of(delivery.getEventType()).over("No. " + delivery.getEventSequence()),
                    Text.badge(Labels.of(delivery.getStatus()), tone)
                            .over(
                                    delivery.hasNextAttemptAt()
                                            ? "Next: " + visit.dates.minute(delivery.getNextAttemptAt())
                                            : ""),
                    lastAttempt(visit, delivery),
                    visit.can(WRITE) ? Text.of("Replay").to(path + "/replay/" + delivery.getId()) : "");
        }
        var page = new Page(endpoint.getUrl())
                .under("Webhooks", PATH)
                .marked(status(visit, endpoint).over(""))
                .saying(events(endpoint));
        List<Link> actions = new ArrayList<>(List.of(
                new Link("Edit", path + "/edit"),
                new Link("Replay events", path + "/replay"),
                new Link("Rotate secret", path + "/rotate"),
                new Link("Delete", path + "/delete")));
        if (!endpoint.getEnabled()) {
            actions.add(0, new Link("Enable", path + "/enable", true));
        }
        trouble(visit, endpoint).ifPresent(page::add);
        return visit.show(page.offering(visit.ifAllowed(WRITE, actions.toArray(Link[]::new)))
                .add(Lists.statusTabs(visit, STATUSES))
                .add(table.or(Lists.empty(
                        visit,
                        new Empty(
                                "No deliveries yet",
                                "The next event is posted to this address. To send earlier ones, replay them.",
                                List.of())))));
    }

    private static Text status(Visit visit, WebhookEndpoint endpoint) {
        if (endpoint.hasDisabledReason()) {
            return Text.badge("Disabled", Tone.BAD).over(Labels.sentence(reason(endpoint)));
        }
        if (endpoint.getEnabled() && endpoint.hasWaitingUntil()) {
            return Text.badge("Waiting", Tone.WARNING).over("Until " + visit.dates.minute(endpoint.getWaitingUntil()));
        }
        if (endpoint.getEnabled() && endpoint.hasFailingSince()) {
            return Text.badge("Failing", Tone.WARNING).over("Since " + visit.dates.minute(endpoint.getFailingSince()));
        }
        return Labels.badge(endpoint.getEnabled(), "Disabled");
    }

    /** What is wrong with the receiver, and what to do about it. */
    private static Optional<Notice> trouble(Visit visit, WebhookEndpoint endpoint) {
        if (endpoint.hasDisabledReason()) {
            return Optional.of(new Notice(
                    Tone.BAD,
                    "Disabled on " + visit.dates.minute(endpoint.getDisabledAt()) + ": " + reason(endpoint)
                            + ". Mend the receiver or change the address, and then enable it."
                            + " It gets every event that it missed in the last 90 days."));
        }
        if (endpoint.getEnabled() && endpoint.hasWaitingUntil()) {
            return Optional.of(new Notice(
                    Tone.WARNING,
                    "The receiver asked to be sent nothing until " + visit.dates.minute(endpoint.getWaitingUntil())
                            + "."));
        }
        if (endpoint.getEnabled() && endpoint.hasFailingSince()) {
            return Optional.of(new Notice(
                    Tone.WARNING,
                    "Every request since " + visit.dates.minute(endpoint.getFailingSince())
                            + " has failed. After three days of that, the endpoint is disabled."));
        }
        return Optional.empty();
    }

    private static String reason(WebhookEndpoint endpoint) {
        return endpoint.getDisabledReason() == WebhookEndpoint.DisabledReason.DISABLED_REASON_GONE
                ? "the receiver answered 410, which means gone"
                : "every request failed for three days";
    }

    private static Text lastAttempt(Visit visit, WebhookDelivery delivery) {
        if (delivery.getAttemptsCount() == 0) {
            return Text.of("—");
        }
        var last = delivery.getAttempts(delivery.getAttemptsCount() - 1);
        return Text.of(last.hasResponseStatus() ? "HTTP " + last.getResponseStatus() : last.getError())
                .over(visit.dates.minute(last.getAttemptedAt()) + " · attempt " + delivery.getAttemptsCount());
    }

    private static HttpResponse create(Visit visit) {
        Form form = form(visit).preset("enabled_events", "*");
        return form.serve(
                new Page("New endpoint").under("Webhooks", PATH),
                "Create endpoint",
                () -> secret(
                        visit,
                        visit.rpcs
                                .webhooks()
                                .createWebhookEndpoint(form.read(CreateWebhookEndpointRequest.newBuilder())
                                        .build())));
    }

    private static HttpResponse edit(Visit visit) {
        WebhookEndpoint endpoint = load(visit);
        Form form = form(visit)
                .from(endpoint)
                .add(CHECKBOX.field("enabled", "Enabled")
                        .hint("A disabled endpoint catches up once it is enabled again."));
        return form.serve(step(endpoint, "Edit endpoint"), "Save", () -> {
            visit.rpcs
                    .webhooks()
                    .updateWebhookEndpoint(form.read(UpdateWebhookEndpointRequest.newBuilder())
                            .setId(endpoint.getId())
                            .setUpdateMask(Form.clearing("description"))
                            .build());
            return visit.done(path(endpoint), "Endpoint saved.");
        });
    }

    private static HttpResponse enable(Visit visit) {
        WebhookEndpoint endpoint = load(visit);
        var page = step(endpoint, "Enable endpoint").saying("The events that it missed are sent now, in order.");
        return visit.form().serve(page, "Enable", () -> {
            visit.rpcs
                    .webhooks()
                    .updateWebhookEndpoint(UpdateWebhookEndpointRequest.newBuilder()
                            .setId(endpoint.getId())
                            .setEnabled(true)
                            .build());
            return visit.done(path(endpoint), "Endpoint enabled.");
        });
    }

    private static HttpResponse rotate(Visit visit) {
        WebhookEndpoint endpoint = load(visit);
        Form form = visit.form()
                .preset("overlap_seconds", "86400")
                .add(RADIOS.field("overlap_seconds", "The old secret goes on signing")
                        .needed()
                        .of(
                                new Option("86400", "For a day"),
                                new Option("604800", "For a week"),
                                new Option("0", "No longer", "Choose this if it has leaked.")));
        return form.serve(
                step(endpoint, "Rotate secret"),
                "Rotate secret",
                () -> secret(
                        visit,
                        visit.rpcs
                                .webhooks()
                                .rotateWebhookSecret(form.read(RotateWebhookSecretRequest.newBuilder())
                                        .setId(endpoint.getId())
                                        .build())));
    }

    private static HttpResponse delete(Visit visit) {
        return visit.form()
                .destructive()
                .serve(
                        new Page("Delete endpoint")
                                .under("The endpoint", PATH + "/" + Request.encode(visit.id()))
                                .saying("Its deliveries go with it. This can't be undone."),
                        "Delete endpoint",
                        () -> {
                            visit.rpcs
                                    .webhooks()
                                    .deleteWebhookEndpoint(DeleteWebhookEndpointRequest.newBuilder()
                                            .setId(visit.id())
                                            .build());
                            return visit.done(PATH, "Endpoint deleted.");
                        });
    }

    private static HttpResponse replayAll(Visit visit) {
        WebhookEndpoint endpoint = load(visit);
        Form form = visit.form()
                .add(NUMBER.field("after_sequence", "After event number")
                        .needed()
                        .half()
                        .hint("0 sends the whole log."));
        return form.serve(
                step(endpoint, "Replay events").saying("Every later event is sent again, in order."), "Replay", () -> {
                    visit.rpcs
                            .webhooks()
                            .replayWebhookEndpoint(form.read(ReplayWebhookEndpointRequest.newBuilder())
                                    .setId(endpoint.getId())
                                    .build());
                    return visit.done(path(endpoint), "The events will be sent again.");
                });
    }

    private static HttpResponse replayOne(Visit visit) {
        WebhookEndpoint endpoint = load(visit);
        return visit.form()
                .serve(
                        step(endpoint, "Replay delivery").saying("The event is sent again, with the same webhook-id."),
                        "Replay",
                        () -> {
                            visit.rpcs
                                    .webhooks()
                                    .replayWebhookDelivery(ReplayWebhookDeliveryRequest.newBuilder()
                                            .setEndpointId(endpoint.getId())
                                            .setId(visit.request.path("delivery"))
                                            .build());
                            return visit.done(path(endpoint), "The event will be sent again.");
                        });
    }

    private static HttpResponse secret(Visit visit, WebhookEndpoint endpoint) {
        return visit.show(step(endpoint, "Signing secret")
                .saying("Copy it now: it is not shown again.")
                .add(new Secret(endpoint.getSigningSecret())));
    }

    private static Form form(Visit visit) {
        return visit.form()
                .add(
                        TEXT.field("url", "Address").needed().hint("Such as https://example.com/webhooks."),
                        TEXT.field("description", "Description"),
                        LIST.field("enabled_events", "Events")
                                .needed()
                                .hint(
                                        "* is all. Or list some, such as subscription.*, invoice.overdue, credit_note.issued."));
    }

    private static String events(WebhookEndpoint endpoint) {
        return endpoint.getEnabledEventsList().contains("*")
                ? "All events"
                : String.join(", ", endpoint.getEnabledEventsList());
    }

    private static Page step(WebhookEndpoint endpoint, String title) {
        return new Page(title).under(endpoint.getUrl(), path(endpoint));
    }

    private static WebhookEndpoint load(Visit visit) {
        return visit.rpcs
                .webhooks()
                .getWebhookEndpoint(
                        GetWebhookEndpointRequest.newBuilder().setId(visit.id()).build());
    }

    private static String path(WebhookEndpoint endpoint) {
        return PATH + "/" + endpoint.getId();
    }
}
