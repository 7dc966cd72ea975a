package dev.rondo.web.dashboard.events;

import static dev.rondo.web.kit.view.Table.Column.extra;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import dev.rondo.v1.Event;
import dev.rondo.v1.SubscriptionServiceGrpc;
import dev.rondo.v1.WatchSubscriptionsRequest;
import dev.rondo.web.dashboard.fragments.EventFragments;
import dev.rondo.web.dashboard.fragments.Lists;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Request;
import dev.rondo.web.kit.view.Block;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Block.Live;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;
import dev.rondo.wire.ApiException;
import io.grpc.stub.ClientCallStreamObserver;
import io.grpc.stub.ClientResponseObserver;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** The log of events, which follows along as they happen. */
public final class EventPages {
    private static final String PATH = Addresses.EVENTS;

    private static final int WAIT_SECONDS = 25;

    /** The page of what an event is about, and whose it is. */
    private record Subject(String address, String customerId) {}

    private EventPages() {}

    public static void route(Routes routes) {
        routes.add(PATH, "events:read", EventPages::list);
        routes.add(PATH + "/next", "events:read", EventPages::next);
    }

    private static HttpResponse list(Visit visit) {
        var request = EventFragments.newestFirst(visit)
                .setLimit(Lists.PAGE_SIZE)
                .setSubscriptionId(visit.request.query("subscription"));
        if (!visit.request.query("before").isEmpty()) {
            request.setBeforeSequence(sequence(visit, "before"));
        }
        var found = visit.rpcs.events().listEvents(request.build());
        var table = new Table(text("Event"), text("Customer"), extra("Time"), extra("Number"));
        for (Event event : found.getDataList()) {
            Subject subject = subject(event.getData());
            table.row(
                    EventFragments.what(event).over(event.getType()).to(subject.address()),
                    visit.customer(subject.customerId()).over(""),
                    EventFragments.when(visit, event),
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
            page.under("The subscription", Addresses.subscription(Request.encode(request.getSubscriptionId())));
        }
        return visit.show(
                request.hasBeforeSequence()
                        ? page.add(events)
                        : page.marked(Text.badge("Live", Tone.GOOD))
                                .add(new Live(PATH + "/next?after=" + found.getLastSequence(), events)));
    }

    /**
     * Answers 200 as soon as there is an event after a sequence, or 204 after a while. It holds no thread meanwhile.
     */
    private static HttpResponse next(Visit visit) {
        var request = WatchSubscriptionsRequest.newBuilder()
                .setAfterSequence(sequence(visit, "after"))
                .addAllTypes(EventFragments.readableTypes(visit));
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

    private static Subject subject(Event.Data data) {
        return switch (data.getObjectCase()) {
            case SET_ASIDE_WORK ->
                new Subject(Addresses.ATTENTION, data.getSetAsideWork().getCustomerId());
            case DISPUTE ->
                new Subject(
                        Addresses.invoice(data.getDispute().getInvoiceId()),
                        data.getDispute().getCustomerId());
            case CHECKOUT_SESSION ->
                new Subject(
                        Addresses.CHECKOUTS + "/" + data.getCheckoutSession().getId(),
                        data.getCheckoutSession().getCustomerId());
            case INVOICE ->
                new Subject(
                        Addresses.invoice(data.getInvoice().getId()),
                        data.getInvoice().getCustomerId());
            case CREDIT_NOTE ->
                new Subject(
                        Addresses.creditNote(data.getCreditNote().getId()),
                        data.getCreditNote().getCustomerId());
            case SUBSCRIPTION, OBJECT_NOT_SET ->
                new Subject(
                        Addresses.subscription(data.getSubscription().getId()),
                        data.getSubscription().getCustomerId());
        };
    }

    private static long sequence(Visit visit, String parameter) {
        String text = visit.request.query(parameter);
        if (!text.matches("\\d{1,18}")) {
            throw ApiException.invalid(parameter, "must be the number of an event");
        }
        return Long.parseLong(text);
    }
}
