package dev.rondo.web.dashboard.fragments;

import com.google.protobuf.Message;
import com.google.protobuf.ProtocolMessageEnum;
import dev.rondo.v1.Cursors;
import dev.rondo.v1.ListPlansRequest;
import dev.rondo.v1.ListPlansResponse;
import dev.rondo.v1.Plan;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Block.Search;
import dev.rondo.web.kit.view.Block.Tabs;
import dev.rondo.web.kit.view.Link;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The paging, search and filters that lists share. They live in the query, so that every view has an address. */
public final class Lists {
    public static final int PAGE_SIZE = 25;
    private static final int MOST_CHOICES = 1000;

    private Lists() {}

    /** Sets a list request's limit, and its cursors from the query's {@code after} and {@code before}. */
    public static <B extends Message.Builder> B page(Visit visit, B request) {
        var type = request.getDescriptorForType();
        request.setField(type.findFieldByName("limit"), PAGE_SIZE);
        request.setField(type.findFieldByName("starting_after"), visit.request.query("after"));
        request.setField(type.findFieldByName("ending_before"), visit.request.query("before"));
        return request;
    }

    public static List<Link> neighbours(Visit visit, Cursors cursors) {
        List<Link> links = new ArrayList<>();
        if (cursors.hasPrevious()) {
            links.add(new Link("Previous", visit.request.with("before", cursors.getPrevious())));
        }
        if (cursors.hasNext()) {
            links.add(new Link("Next", visit.request.with("after", cursors.getNext())));
        }
        return links;
    }

    public static Search search(Visit visit, String label) {
        Map<String, String> kept = new TreeMap<>();
        visit.request.context().queryParams().forEach((name, value) -> kept.put(name, value));
        kept.keySet().removeAll(Set.of("q", "after", "before"));
        return new Search(label, visit.request.query("q"), kept);
    }

    public static Link tab(Visit visit, String label, String parameter, String value) {
        return new Link(
                label,
                visit.request.with(parameter, value),
                visit.request.query(parameter).equals(value));
    }

    public static Tabs statusTabs(Visit visit, List<? extends ProtocolMessageEnum> statuses) {
        Stream<Link> each = statuses.stream().map(status -> tab(visit, Labels.of(status), "status", word(status)));
        return new Tabs(
                "Status",
                Stream.concat(Stream.of(tab(visit, "All", "status", "")), each).toList());
    }

    /** The status that the query names, or none. */
    public static <E extends ProtocolMessageEnum> List<E> chosen(Visit visit, List<E> statuses) {
        return statuses.stream()
                .filter(status -> word(status).equals(visit.request.query("status")))
                .toList();
    }

    public static String word(ProtocolMessageEnum status) {
        return Labels.of(status).toLowerCase(Locale.ROOT).replace(' ', '_');
    }

    /** What stands in for an empty list: {@code atFirst}, or "nothing matches" if a search or filter is on. */
    public static Empty empty(Visit visit, Empty atFirst) {
        var context = visit.request.context();
        return context.queryParams().isEmpty()
                ? atFirst
                : new Empty(
                        "Nothing matches",
                        "Try another search or filter.",
                        List.of(new Link("Show all", context.path())));
    }

    /** Plans to choose from, by name. */
    public static List<Plan> plans(Visit visit, ListPlansRequest.Builder filter) {
        List<Plan> plans = new ArrayList<>();
        ListPlansResponse page;
        do {
            page = visit.rpcs
                    .plans()
                    .listPlans(filter.setSort("name[asc]").setLimit(100).build());
            plans.addAll(page.getDataList());
            filter.setStartingAfter(page.getCursors().getNext());
        } while (page.getHasMore() && plans.size() < MOST_CHOICES);
        return plans;
    }
}
