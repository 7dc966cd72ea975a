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
    /** The most events that one call looks through for its {@code types}, which have no index. */
    private static final int MAX_SEARCHED = 100_000;

    /** The sequences above {@code after}, up to {@code through}. */
    private record Range(long after, long through) {
        boolean tooLong() {
            return through - after > MAX_SEARCHED;
        }

        /** As much as one call may search, from the end at which it begins. */
        Range beginning(boolean newestFirst) {
            return newestFirst
                    ? new Range(Math.max(after, through - MAX_SEARCHED), through)
                    : new Range(after, Math.min(through, after + MAX_SEARCHED));
        }
    }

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
            var wanted = new Range(after, through);
            if (filter.searches() && wanted.tooLong()) {
                wanted = new Range(Math.max(after, Events.pruned(transaction, merchantId)), through);
            }
            boolean partial = filter.searches() && wanted.tooLong();
            Range searched = partial ? wanted.beginning(newestFirst) : wanted;
            List<LoggedEvent> found = Events.find(
                    transaction, merchantId, filter, searched.after(), searched.through(), newestFirst, limit + 1);
            // Checked after the read, so that pruning can't slip in between.
            if (request.hasAfterSequence()) {
                Events.checkKept(transaction, merchantId, after);
            }
            var cursors = Cursors.newBuilder();
            if (found.size() > limit) {
                cursors.setNext(Long.toString(found.get(limit - 1).sequence()));
            } else if (partial) {
                cursors.setNext(Long.toString(newestFirst ? searched.after() + 1 : searched.through()));
                // A poller that takes a short page for the last one goes on from last_sequence, and must skip nothing.
                if (!newestFirst && request.hasAfterSequence()) {
                    last = searched.through();
                }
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
