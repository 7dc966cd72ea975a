package dev.rondo.dashboard;

import static dev.rondo.dashboard.view.Table.Column.extra;
import static dev.rondo.dashboard.view.Table.Column.text;

import com.google.protobuf.Timestamp;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import dev.rondo.dashboard.view.Block;
import dev.rondo.dashboard.view.Block.Empty;
import dev.rondo.dashboard.view.Block.Live;
import dev.rondo.dashboard.view.Block.Moment;
import dev.rondo.dashboard.view.Block.Section;
import dev.rondo.dashboard.view.Block.Timeline;
import dev.rondo.dashboard.view.Link;
import dev.rondo.dashboard.view.Page;
import dev.rondo.dashboard.view.Table;
import dev.rondo.dashboard.view.Text;
import dev.rondo.dashboard.view.Tone;
import dev.rondo.v1.Event;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.ListEventsRequest;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.SubscriptionServiceGrpc;
import dev.rondo.v1.WatchSubscriptionsRequest;
import dev.rondo.wire.ApiException;
import io.grpc.stub.ClientCallStreamObserver;
import io.grpc.stub.ClientResponseObserver;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** The log of events, which follows along as they happen. */
final class EventPages {
    private static final String PATH = Dashboard.ROOT + "/events";
    private static final int TIMELINE = 12;
    private static final int WAIT_SECONDS = 25;

    private EventPages() {}

    static void route(Routes routes) {
        routes.add(PATH, "events:read", EventPages::list);
        routes.add(PATH + "/next", "events:read", EventPages::next);
    }

    static Section timeline(Visit visit, String subscriptionId) {
        var found = visit.rpcs
                .events()
                .listEvents(newestFirst(visit)
                        .setSubscriptionId(subscriptionId)
                        .setLimit(TIMELINE)
                        .build());
        List<Moment> moments = found.getDataList().stream()
                .map(event -> new Moment(what(event), when(visit, event), tone(event)))
                .toList();
        return new Section(
                "Timeline",
                found.getHasMore()
                        ? List.of(new Link("All events", PATH + "?subscription=" + subscriptionId))
                        : List.of(),
                moments.isEmpty() ? new Empty("No events are kept.") : new Timeline(moments));
    }

    private static HttpResponse list(Visit visit) {
        var request =
                newestFirst(visit).setLimit(Lists.PAGE_SIZE).setSubscriptionId(visit.request.query("subscription"));
        if (!visit.request.query("before").isEmpty()) {
            request.setBeforeSequence(sequence(visit, "before"));
        }
        var found = visit.rpcs.events().listEvents(request.build());
        var table = new Table(text("Event"), text("Customer"), extra("Time"), extra("Number"));
        for (Event event : found.getDataList()) {
            Invoice invoice = event.getData().getInvoice();
            Subscription subscription = event.getData().getSubscription();
            boolean billed = event.getData().hasInvoice();
            table.row(
                    what(event)
                            .over(event.getType())
                            .to(
                                    billed
                                            ? InvoicePages.path(invoice.getId())
                                            : SubscriptionPages.path(subscription.getId())),
                    visit.customer(billed ? invoice.getCustomerId() : subscription.getCustomerId())
                            .over(""),
                    when(visit, event),
                    event.getSequence());
        }
        if (request.hasBeforeSequence()) {
            table.pages().add(new Link("Newest", visit.request.with("before", "")));
        }
        if (found.getHasMore()) {
            table.pages()
                    .add(new Link(
                            "Older",
                            visit.request.with("before", found.getCursors().getNext())));
        }
        Block events = table.or(new Empty(
                "No events yet", "Start a subscription, and its events appear here as they happen.", List.of()));
        var page = new Page("Events");
        if (!request.getSubscriptionId().isEmpty()) {
            page.under("The subscription", SubscriptionPages.path(Request.encode(request.getSubscriptionId())));
        }
        return visit.show(
                request.hasBeforeSequence()
                        ? page.add(events)
                        : page.marked(Text.badge("Live", Tone.GOOD))
                                .add(new Live(PATH + "/next?after=" + found.getLastSequence(), events)));
    }

    /** Answers 200 as soon as there is an event after a sequence, or 204 after a while. It holds no thread meanwhile. */
    private static HttpResponse next(Visit visit) {
        var request = WatchSubscriptionsRequest.newBuilder()
                .setAfterSequence(sequence(visit, "after"))
                .addAllTypes(readableTypes(visit));
        var answer = new CompletableFuture<HttpStatus>();
        var context = visit.request.context();
        SubscriptionServiceGrpc.newStub(visit.rpcs.channel())
                .withDeadlineAfter(WAIT_SECONDS, TimeUnit.SECONDS)
                .watchSubscriptions(request.build(), new ClientResponseObserver<WatchSubscriptionsRequest, Event>() {
                    @Override
                    @SuppressWarnings("FutureReturnValueIgnored") // Cancelling a call can't fail.
                    public void beforeStart(ClientCallStreamObserver<WatchSubscriptionsRequest> call) {
                        call.disableAutoRequestWithInitial(1);
                        context.log().whenComplete().thenRun(() -> call.cancel("The HTTP response has ended", null));
                    }

                    @Override
                    public void onNext(Event event) {
                        answer.complete(HttpStatus.OK);
                    }

                    @Override
                    public void onError(Throwable failure) {
                        onCompleted();
                    }

                    @Override
                    public void onCompleted() {
                        answer.complete(HttpStatus.NO_CONTENT);
                    }
                });
        return HttpResponse.of(answer.thenApply(HttpResponse::of));
    }

    private static ListEventsRequest.Builder newestFirst(Visit visit) {
        return ListEventsRequest.newBuilder().setSort("-sequence").addAllTypes(readableTypes(visit));
    }

    /** None stands for all. */
    private static List<String> readableTypes(Visit visit) {
        if (!visit.can("invoices:read")) {
            return List.of("subscription.*", "dunning.*");
        }
        return visit.can("subscriptions:read") ? List.of() : List.of("invoice.*");
    }

    private static long sequence(Visit visit, String parameter) {
        String text = visit.request.query(parameter);
        if (!text.matches("\\d{1,18}")) {
            throw ApiException.invalid(parameter, "must be the number of an event");
        }
        return Long.parseLong(text);
    }

    private static Text what(Event event) {
        Text text = Text.of(
                switch (event.getType()) {
                    case "subscription.active" -> "Subscription became active";
                    case "subscription.cancelled" -> "Subscription canceled";
                    case "subscription.not_renewing" -> "Cancellation scheduled";
                    case "subscription.trial_will_end" -> "Trial ends soon";
                    case "subscription.trial_extended" -> "Trial extended";
                    case "dunning.exhausted" -> "Retries ran out";
                    default -> Labels.sentence(event.getType());
                });
        Invoice invoice = event.getData().getInvoice();
        return event.getData().hasInvoice()
                ? text.over(
                        "#" + invoice.getNumber() + " · " + Amounts.money(invoice.getTotal(), invoice.getCurrency()))
                : text;
    }

    private static Tone tone(Event event) {
        return switch (event.getType()) {
            case "invoice.paid", "subscription.active", "subscription.renewed" -> Tone.GOOD;
            case "invoice.payment_failed", "subscription.past_due", "subscription.failed", "dunning.exhausted" ->
                Tone.BAD;
            default -> Tone.NEUTRAL;
        };
    }

    private static String when(Visit visit, Event event) {
        return visit.dates.minute(
                Timestamp.newBuilder().setSeconds(event.getCreated()).build());
    }
}
