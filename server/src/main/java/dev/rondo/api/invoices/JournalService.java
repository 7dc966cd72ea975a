package dev.rondo.api.invoices;

import dev.rondo.api.Spans;
import dev.rondo.billing.journal.Entry;
import dev.rondo.db.Database;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.EnumBridge;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.receivables.JournalPages;
import dev.rondo.store.receivables.JournalPosition;
import dev.rondo.v1.Cursors;
import dev.rondo.v1.GetJournalEntryRequest;
import dev.rondo.v1.JournalEntry;
import dev.rondo.v1.JournalServiceGrpc;
import dev.rondo.v1.ListJournalEntriesRequest;
import dev.rondo.v1.ListJournalEntriesResponse;
import dev.rondo.wire.ApiException;
import java.time.LocalDate;
import java.time.ZoneId;

/** Serves the journal a page at a time. */
public final class JournalService implements Service {
    private static final int DEFAULT_LIMIT = 100;
    private static final EnumBridge<Entry.Type, JournalEntry.Type> TYPES =
            new EnumBridge<>(Entry.Type.class, JournalEntry.Type.class);

    private final Database database;
    private final Merchants merchants;

    public JournalService(Database database, Merchants merchants) {
        this.database = database;
        this.merchants = merchants;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return JournalServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(JournalServiceGrpc.getListJournalEntriesMethod(), this::list);
        routes.add(JournalServiceGrpc.getGetJournalEntryMethod(), this::get);
    }

    private ListJournalEntriesResponse list(Caller caller, ListJournalEntriesRequest request) {
        int limit = request.hasLimit() ? request.getLimit() : DEFAULT_LIMIT;
        JournalPosition after = request.getStartingAfter().isEmpty()
                ? null
                : JournalPosition.parse(request.getStartingAfter())
                        .orElseThrow(() -> ApiException.invalid("starting_after", "is not the id of a journal entry"));
        return database.snapshot(transaction -> {
            Merchant merchant = merchants.get(transaction, caller.merchantId());
            var found = new JournalPages(transaction, merchant)
                    .read(Spans.read(request, "", merchant.zone()), after, limit + 1);
            var cursors = Cursors.newBuilder();
            if (found.size() > limit) {
                cursors.setNext(found.get(limit - 1).id());
            }
            return ListJournalEntriesResponse.newBuilder()
                    .addAllData(found.stream()
                            .limit(limit)
                            .map(line -> view(line, merchant.zone()))
                            .toList())
                    .setHasMore(cursors.hasNext())
                    .setCursors(cursors)
                    .build();
        });
    }

    private JournalEntry get(Caller caller, GetJournalEntryRequest request) {
        return database.snapshot(transaction -> {
            Merchant merchant = merchants.get(transaction, caller.merchantId());
            return JournalPosition.parse(request.getId())
                    .flatMap(new JournalPages(transaction, merchant)::find)
                    .map(line -> view(line, merchant.zone()))
                    .orElseThrow(() -> ApiException.notFound("journal entry", "id"));
        });
    }

    private static JournalEntry view(JournalPages.Line line, ZoneId zone) {
        Entry entry = line.entry();
        var view = JournalEntry.newBuilder()
                .setId(line.id())
                .setType(TYPES.write(entry.type()))
                .setDate(LocalDate.ofInstant(entry.at(), zone).toString())
                .setBookedAt(Replies.time(entry.at()))
                .setDescription(entry.description())
                .setCurrency(entry.currency())
                .setCustomerId(entry.customerId().toString());
        entry.postings()
                .forEach((account, amount) ->
                        view.addPostingsBuilder().setAccount(account.title()).setAmount(amount));
        Replies.setId(view::setInvoiceId, entry.invoiceId());
        Replies.setId(view::setCreditNoteId, entry.creditNoteId());
        return view.build();
    }
}
