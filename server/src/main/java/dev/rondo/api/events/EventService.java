package dev.rondo.api.events;

import dev.rondo.db.Database;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.store.Listing;
import dev.rondo.store.events.Events;
import dev.rondo.store.events.Filter;
import dev.rondo.store.events.LoggedEvent;
import dev.rondo.v1.Cursors;
import dev.rondo.v1.EventServiceGrpc;
import dev.rondo.v1.ListEventsRequest;
import dev.rondo.v1.ListEventsResponse;
import dev.rondo.wire.ApiException;
import java.util.List;
import java.util.Locale;
import java.util.UUID;

/** Serves the log a page at a time. */
public final class EventService implements Service {
    private final Database database;

    public EventService(Database database) {
        this.database = database;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return EventServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(EventServiceGrpc.getListEventsMethod(), this::list);
    }

    private ListEventsResponse list(Caller caller, ListEventsRequest request) {
        Filter filter =
                Filter.requested(caller, request.getTypesList(), request.getSubscriptionId(), request.getCustomerId());
        boolean newestFirst = newestFirst(request.getSort());
        int limit = Listing.limit(request);
        UUID merchantId = caller.merchantId();
        return database.autoCommit(transaction -> {
            long last = Events.last(transaction, merchantId);
            long after = request.getAfterSequence();
            long through = request.hasBeforeSequence() ? Math.min(last, request.getBeforeSequence() - 1) : last;
            List<LoggedEvent> found =
                    Events.find(transaction, merchantId, filter, after, through, newestFirst, limit + 1);
            // Checked after the read, so that pruning can't slip in between.
            if (request.hasAfterSequence()) {
                Events.checkKept(transaction, merchantId, after);
            }
            var cursors = Cursors.newBuilder();
            if (found.size() > limit) {
                cursors.setNext(Long.toString(found.get(limit - 1).sequence()));
            }
            return ListEventsResponse.newBuilder()
                    .addAllData(found.stream()
                            .limit(limit)
                            .map(LoggedEvent::message)
                            .toList())
                    .setHasMore(cursors.hasNext())
                    .setCursors(cursors)
                    .setLastSequence(last)
                    .build();
        });
    }

    private static boolean newestFirst(String sort) {
        return switch (sort.toLowerCase(Locale.ROOT)) {
            case "", "sequence", "sequence[asc]" -> false;
            case "-sequence", "sequence[desc]" -> true;
            default -> throw ApiException.invalid("sort", "must be sequence[asc], sequence[desc] or -sequence");
        };
    }
}
