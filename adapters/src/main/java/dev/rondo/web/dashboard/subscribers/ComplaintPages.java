package dev.rondo.web.dashboard.subscribers;

import static dev.rondo.web.kit.view.Table.Column.extra;
import static dev.rondo.web.kit.view.Table.Column.number;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.CancellationRequest;
import dev.rondo.v1.Dispute;
import dev.rondo.v1.GetCancellationRequestRequest;
import dev.rondo.v1.ListCancellationRequestsRequest;
import dev.rondo.v1.ListDisputesRequest;
import dev.rondo.v1.ResolveCancellationRequestRequest;
import dev.rondo.web.dashboard.fragments.Lists;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Facts;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;

/** Disputes, and what came through the form for cancellations. */
public final class ComplaintPages {
    private static final String REQUESTS = Addresses.CANCELLATIONS;

    private ComplaintPages() {}

    public static void route(Routes routes) {
        routes.add(Addresses.DISPUTES, "invoices:read", ComplaintPages::disputes);
        routes.add(REQUESTS, "subscriptions:read", ComplaintPages::requests);
        routes.add(REQUESTS + "/{id}", "subscriptions:read", ComplaintPages::request);
    }

    private static HttpResponse disputes(Visit visit) {
        var found = visit.rpcs
                .disputes()
                .listDisputes(
                        Lists.page(visit, ListDisputesRequest.newBuilder()).build());
        var table = new Table(text("Dispute"), extra("Customer"), text("Status"), number("Amount"))
                .paged(Lists.neighbours(visit, found.getCursors()));
        for (Dispute dispute : found.getDataList()) {
            Text status = switch (dispute.getStatus()) {
                case STATUS_WON -> Text.badge("Won", Tone.GOOD);
                case STATUS_LOST -> Text.badge("Lost", Tone.BAD);
                default ->
                    Text.badge("Open", Tone.WARNING)
                            .over(dispute.hasRespondBy() ? "Answer by " + visit.dates.day(dispute.getRespondBy()) : "");
            };
            table.row(
                    Text.of(Labels.sentence(dispute.getReason()))
                            .over(visit.dates.day(dispute.getCreatedAt()))
                            .to(Addresses.invoice(dispute.getInvoiceId())),
                    visit.customerLink(dispute.getCustomerId()),
                    status,
                    Amounts.money(dispute.getAmount(), dispute.getCurrency()));
        }
        return visit.show(new Page("Disputes")
                .under("Needs attention", Addresses.ATTENTION)
                .saying(
                        "Answer them at the gateway. A lost one is booked as an expense, and its subscription goes on until you cancel it.")
                .add(table.or(new Empty("No charge has been disputed."))));
    }

    private static HttpResponse requests(Visit visit) {
        var found = visit.rpcs
                .cancellationRequests()
                .listCancellationRequests(Lists.page(visit, ListCancellationRequestsRequest.newBuilder())
                        .build());
        var table = new Table(text("Request"), text("Status"), extra("Received"))
                .paged(Lists.neighbours(visit, found.getCursors()));
        found.getDataList()
                .forEach(it -> table.row(
                        Text.of(Labels.of(it.getKind())).over(it.getEmail()).to(REQUESTS + "/" + it.getId()),
                        badge(it),
                        visit.dates.minute(it.getCreatedAt())));
        return visit.show(new Page("Cancellation requests")
                .saying("What was sent through your form for cancellations and withdrawals.")
                .add(table.or(new Empty("Nothing has come through the form."))));
    }

    private static HttpResponse request(Visit visit) {
        CancellationRequest request = visit.rpcs
                .cancellationRequests()
                .getCancellationRequest(GetCancellationRequestRequest.newBuilder()
                        .setId(visit.id())
                        .build());
        var page = new Page(Labels.of(request.getKind()))
                .under("Cancellation requests", REQUESTS)
                .marked(badge(request))
                .saying("Anybody can send this form. Nobody has checked who did.")
                .add(new Facts()
                        .add("Received", visit.dates.minute(request.getCreatedAt()))
                        .add("From", Text.of(request.getEmail()).over(request.getName()))
                        .add(
                                "Customer",
                                request.hasCustomerId()
                                        ? visit.customerLink(request.getCustomerId())
                                        : "None has this address")
                        .add(
                                "Rondo stopped from renewing",
                                request.hasSubscriptionId()
                                        ? Text.of("View subscription")
                                                .to(Addresses.subscription(request.getSubscriptionId()))
                                        : "Nothing")
                        .add("Plan or invoice", request.getReference())
                        .add("Message", request.getMessage()));
        if (request.getStatus() != CancellationRequest.Status.STATUS_NEEDS_ATTENTION
                || !visit.can("subscriptions:write")) {
            return visit.show(page);
        }
        return visit.form().serve(page, "Mark as resolved", () -> {
            visit.rpcs
                    .cancellationRequests()
                    .resolveCancellationRequest(ResolveCancellationRequestRequest.newBuilder()
                            .setId(request.getId())
                            .build());
            return visit.done(REQUESTS, "Resolved.");
        });
    }

    private static Text badge(CancellationRequest request) {
        return Text.badge(
                Labels.of(request.getStatus()),
                request.getStatus() == CancellationRequest.Status.STATUS_NEEDS_ATTENTION ? Tone.WARNING : Tone.NEUTRAL);
    }
}
