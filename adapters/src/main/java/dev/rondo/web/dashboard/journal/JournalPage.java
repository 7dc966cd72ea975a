package dev.rondo.web.dashboard.journal;

import static dev.rondo.web.kit.view.Table.Column.number;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import com.linecorp.armeria.common.QueryParams;
import dev.rondo.v1.JournalEntry;
import dev.rondo.v1.ListJournalEntriesRequest;
import dev.rondo.v1.ListJournalEntriesResponse;
import dev.rondo.web.dashboard.fragments.Lists;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Dates;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.Request;
import dev.rondo.web.kit.view.Block.DateRange;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Block.Notice;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;
import dev.rondo.wire.ApiException;
import io.grpc.Status.Code;
import io.grpc.StatusRuntimeException;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The journal's entries between two days, oldest first. It opens on the current month. */
public final class JournalPage {
    private JournalPage() {}

    public static void route(Routes routes) {
        routes.add(Addresses.JOURNAL, "invoices:read", JournalPage::show);
    }

    private static HttpResponse show(Visit visit) {
        // A "from" that is there but empty asks for everything since the beginning.
        String from = visit.request.context().queryParams().contains("from")
                ? visit.request.query("from")
                : visit.dates
                        .local(visit.identity.getNow())
                        .toLocalDate()
                        .withDayOfMonth(1)
                        .toString();
        String to = visit.request.query("to");
        var request = ListJournalEntriesRequest.newBuilder()
                .setLimit(Lists.PAGE_SIZE)
                .setStartingAfter(visit.request.query("after"));
        if (!from.isEmpty()) {
            request.setFrom(from);
        }
        if (!to.isEmpty()) {
            request.setTo(to);
        }
        var page = new Page("Journal")
                .saying("Every invoice, payment and credit as a double entry. A past entry never changes.")
                .add(new DateRange(from, to));
        ListJournalEntriesResponse found;
        try {
            found = visit.rpcs.journal().listJournalEntries(request.build());
        } catch (StatusRuntimeException e) {
            ApiException refusal = ApiException.from(e);
            if (refusal.status() != Code.INVALID_ARGUMENT) {
                throw e;
            }
            return visit.show(HttpStatus.BAD_REQUEST, page.add(new Notice(Tone.BAD, refusal.getMessage())));
        }
        String days = "?" + QueryParams.of("from", from, "to", to).toQueryString();
        var table = new Table(text("Entry"), text("Account"), number("Debit"), number("Credit"));
        found.getDataList().forEach(entry -> addRows(table, entry));
        if (!request.getStartingAfter().isEmpty()) {
            table.pages().add(new Link("First", Addresses.JOURNAL + days));
        }
        if (found.getHasMore()) {
            table.pages()
                    .add(new Link(
                            "Next",
                            Addresses.JOURNAL + days + "&after="
                                    + Request.encode(found.getCursors().getNext())));
        }
        return visit.show(page.offering(List.of(
                        new Link("Export CSV", Addresses.JOURNAL + "/export" + days),
                        new Link("Export for hledger", Addresses.JOURNAL + "/hledger" + days)))
                .add(table.or(new Empty(
                        "Nothing was booked on these days",
                        "Choose other dates, or clear them to see everything.",
                        List.of()))));
    }

    /** A row for each posting. Only the first names the entry. */
    private static void addRows(Table table, JournalEntry entry) {
        Text title =
                Text.of(entry.getDescription()).over(Dates.day(entry.getDate())).to(source(entry));
        List<JournalEntry.Posting> debitsFirst = entry.getPostingsList().stream()
                .sorted(Comparator.comparing(posting -> posting.getAmount() < 0))
                .toList();
        for (JournalEntry.Posting posting : debitsFirst) {
            String amount = Amounts.money(Math.abs(posting.getAmount()), entry.getCurrency());
            boolean debit = posting.getAmount() > 0;
            table.row(title, account(posting.getAccount()), debit ? amount : "", debit ? "" : amount);
            title = Text.of("");
        }
    }

    private static String source(JournalEntry entry) {
        if (entry.hasCreditNoteId()) {
            return Addresses.creditNote(entry.getCreditNoteId());
        }
        return entry.hasInvoiceId()
                ? Addresses.invoice(entry.getInvoiceId())
                : Addresses.customer(entry.getCustomerId() + "/credit");
    }

    /** Writes {@code liabilities:customer-credit} as "Liabilities › Customer credit". */
    private static String account(String name) {
        return Stream.of(name.split(":", -1))
                .map(part -> Labels.sentence(part.replace('-', ' ')))
                .collect(Collectors.joining(" › "));
    }
}
