package dev.rondo.store.receivables;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.Prepared.isAmong;
import static dev.rondo.db.Prepared.isAny;
import static dev.rondo.db.schema.Tables.CREDIT_MOVEMENT;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.invoicing.CreditNote;
import dev.rondo.billing.invoicing.Invoice;
import dev.rondo.billing.journal.Entry;
import dev.rondo.billing.journal.Journal;
import dev.rondo.billing.receivables.Adjustment;
import dev.rondo.billing.receivables.CreditMovement;
import dev.rondo.billing.receivables.Payment;
import dev.rondo.billing.receivables.Receivable;
import dev.rondo.db.Columns;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CreditMovementRecord;
import dev.rondo.store.Span;
import dev.rondo.store.merchants.Merchant;
import java.time.Duration;
import java.time.Instant;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the journal in order. Nothing of it is stored: a page finds the next rows of every table that has entries, each
 * through an index by time, and has {@link Journal} work their entries out.
 */
public final class JournalPages {
    /** The tables that have entries. Clients keep entries' ids, which hold these positions: only add at the end. */
    enum Source {
        INVOICE("invoice", "created_at", "id", "isfinite(created_at)"),
        CREDIT_NOTE("credit_note", "created_at", "invoice_id", "isfinite(created_at)"),
        REFUND_BEGUN(
                "(select merchant_id, attempted_at, id, invoice_id from payment where kind = 'refund' union all"
                        + " select merchant_id, attempted_at, id, invoice_id from attempt where kind = 'refund') refunds",
                "attempted_at",
                "invoice_id",
                "true"),
        PAYMENT("payment", "paid_at", "invoice_id", "true"),
        ADJUSTMENT("adjustment", "created_at", "invoice_id", "isfinite(created_at)"),
        CREDIT("credit_movement", "created_at", "customer_id", "isfinite(created_at)");

        private final String table;
        private final String time;
        private final String parent;
        private final String listed;

        Source(String table, String time, String parent, String listed) {
            this.table = table;
            this.time = time;
            this.parent = parent;
            this.listed = listed;
        }

        /** Its rows from a time and id on, up to another time. */
        Prepared rows(String condition) {
            return new Prepared(
                    ("select %2$s, id, %3$s from %1$s where merchant_id = ?::uuid and (%2$s, id) >= (?::timestamptz, ?::uuid)"
                                    + " and %2$s < ?::timestamptz and %4$s order by %2$s, id limit ?")
                            .formatted(table, time, parent, condition));
        }
    }

    /** An entry with its id, after which a page can go on. */
    public record Line(String id, Entry entry) {}

    /** A row that has an entry, if that has any postings. {@code parentId} is its invoice, or for credit its customer. */
    private record Row(JournalPosition position, UUID parentId) {}

    /** An invoice that has no entry in {@code invoice_long_term} is earned within this time. */
    private static final Duration SHORT_TERM = Duration.ofDays(32);

    private static final Map<Source, Prepared> ROWS = Stream.of(Source.values())
            .collect(Collectors.toMap(Function.identity(), source -> source.rows(source.listed)));

    /** The placeholder of these conditions comes before the limit. */
    private static final String STILL_EARNING = "earned_by >= ?::timestamptz and ";

    private static final Prepared OLD_INVOICES =
            Source.INVOICE.rows(STILL_EARNING + "earned_by - created_at > interval '32 days'");
    private static final Prepared RECENT_INVOICES = Source.INVOICE.rows(STILL_EARNING + Source.INVOICE.listed);
    private static final Prepared EARNING_NOTES = Source.CREDIT_NOTE.rows(STILL_EARNING + Source.CREDIT_NOTE.listed);

    private static final Prepared MOVEMENTS = Prepared.of(SQL.selectFrom(CREDIT_MOVEMENT)
            .where(is(CREDIT_MOVEMENT.MERCHANT_ID), isAny(CREDIT_MOVEMENT.CUSTOMER_ID), isAmong(CREDIT_MOVEMENT.ID)));

    private final Transaction transaction;
    private final Merchant merchant;
    private final Journal journal;

    /** The transaction must be a snapshot. */
    public JournalPages(Transaction transaction, Merchant merchant) {
        this.transaction = transaction;
        this.merchant = merchant;
        this.journal = new Journal(merchant.zone());
    }

    /** Up to {@code limit} entries within the span, from the first that lies beyond {@code after}, if that is given. */
    public List<Line> read(Span span, @Nullable JournalPosition after, int limit) {
        JournalPosition from = JournalPosition.before(requireNonNullElse(span.from(), Instant.EPOCH));
        if (after != null && after.compareTo(from) > 0) {
            from = after;
        }
        Instant now = merchant.now().plusSeconds(1);
        Instant until = span.until() == null || span.until().isAfter(now) ? now : span.until();
        List<Line> lines = new ArrayList<>();
        while (lines.size() < limit) {
            List<Row> rows = next(from, until, limit);
            if (rows.isEmpty()) {
                break;
            }
            lines.addAll(entries(rows));
            from = rows.get(rows.size() - 1).position();
        }
        return lines.stream().limit(limit).toList();
    }

    public Optional<Line> find(JournalPosition position) {
        return read(new Span(null, position.at().plusSeconds(1)), position.previous(), 1).stream()
                .filter(line -> line.id().equals(position.toString()))
                .findFirst();
    }

    private List<Row> next(JournalPosition after, Instant until, int limit) {
        // A month's earnings come after all else that happened in its last second.
        Instant since = after.earning() ? after.at().plusSeconds(1) : after.at();
        UUID sinceId = after.earning() ? JournalPosition.NO_ID : after.id();
        List<Transaction.Rows<Row>> found = new ArrayList<>();
        ROWS.forEach((source, query) -> found.add(
                transaction.queue(query, reader(source, null), merchant.id(), since, sinceId, until, limit + 1)));
        List<Row> rows = first(found, after, limit);

        // Months that close beyond a full page of other rows can wait for a later page.
        Instant reach = rows.size() == limit ? rows.get(limit - 1).position().at() : until;
        int earnings = 0;
        for (YearMonth month = journal.monthOf(latest(after.at(), firstInvoiceAt(until)));
                earnings < limit
                        && journal.close(month).isBefore(reach)
                        && journal.close(month).isBefore(merchant.now());
                month = month.plusMonths(1)) {
            List<Transaction.Rows<Row>> ofMonth = earnings(month, after, limit);
            earnings += first(ofMonth, after, limit).size();
            found.addAll(ofMonth);
        }
        return first(found, after, limit);
    }

    private List<Transaction.Rows<Row>> earnings(YearMonth month, JournalPosition after, int limit) {
        Instant start = journal.start(month);
        Instant close = journal.close(month);
        Instant end = close.plusSeconds(1);
        boolean begun = after.earning() && after.at().equals(close);
        Instant since = begun ? after.issuedAt() : Instant.EPOCH;
        UUID sinceId = begun ? after.id() : JournalPosition.NO_ID;
        Instant recent = start.minus(SHORT_TERM);
        UUID merchantId = merchant.id();
        return List.of(
                transaction.queue(
                        OLD_INVOICES,
                        reader(Source.INVOICE, close),
                        merchantId,
                        since,
                        sinceId,
                        recent,
                        start,
                        limit + 1),
                transaction.queue(
                        RECENT_INVOICES,
                        reader(Source.INVOICE, close),
                        merchantId,
                        latest(since, recent),
                        since.isBefore(recent) ? JournalPosition.NO_ID : sinceId,
                        end,
                        start,
                        limit + 1),
                transaction.queue(
                        EARNING_NOTES,
                        reader(Source.CREDIT_NOTE, close),
                        merchantId,
                        since,
                        sinceId,
                        end,
                        start,
                        limit + 1));
    }

    private Instant firstInvoiceAt(Instant until) {
        return transaction
                .fetch(
                        requireNonNull(ROWS.get(Source.INVOICE)),
                        reader(Source.INVOICE, null),
                        merchant.id(),
                        Instant.EPOCH,
                        JournalPosition.NO_ID,
                        until,
                        1)
                .stream()
                .findFirst()
                .map(row -> row.position().at())
                .orElse(until);
    }

    private List<Line> entries(List<Row> rows) {
        Map<Boolean, List<Row>> ofCredit = rows.stream()
                .collect(Collectors.partitioningBy(row -> row.position().source() == Source.CREDIT));
        List<Row> credit = requireNonNull(ofCredit.get(true));
        Map<UUID, CreditMovement> movements = transaction
                .fetch(
                        MOVEMENTS,
                        CREDIT_MOVEMENT,
                        merchant.id(),
                        credit.stream().map(Row::parentId).toList(),
                        credit.stream().map(row -> row.position().id()).toList())
                .stream()
                .collect(Collectors.toMap(CreditMovementRecord::getId, ReceivableRows::movement));
        Map<UUID, Receivable> invoices = Invoices.byId(
                transaction,
                merchant.id(),
                requireNonNull(ofCredit.get(false)).stream()
                        .map(Row::parentId)
                        .distinct()
                        .toList());
        List<Line> lines = new ArrayList<>();
        for (Row row : rows) {
            JournalPosition position = row.position();
            Entry entry = position.source() == Source.CREDIT
                    ? journal.moved(row.parentId(), requireNonNull(movements.get(position.id())))
                    : entry(position, requireNonNull(invoices.get(row.parentId())));
            if (!entry.postings().isEmpty()) {
                lines.add(new Line(position.toString(), entry));
            }
        }
        return lines;
    }

    private Entry entry(JournalPosition position, Receivable receivable) {
        Invoice invoice = receivable.invoice();
        UUID id = position.id();
        YearMonth month = journal.monthOf(position.at());
        return switch (position.source()) {
            case INVOICE -> position.earning() ? journal.earned(receivable, month) : journal.issued(invoice);
            case CREDIT_NOTE -> {
                CreditNote note = one(receivable.creditNotes(), CreditNote::id, id);
                yield position.earning() ? journal.earned(invoice, note, month) : journal.issued(invoice, note);
            }
            case REFUND_BEGUN -> journal.begun(invoice, one(receivable.payments(), Payment::id, id));
            case PAYMENT -> journal.paid(invoice, one(receivable.payments(), Payment::id, id));
            case ADJUSTMENT -> journal.adjusted(invoice, one(receivable.adjustments(), Adjustment::id, id));
            case CREDIT -> throw new IllegalArgumentException("Credit moves without an invoice");
        };
    }

    /** @param close for earnings, the end of their month */
    private static Transaction.RowReader<Row> reader(Source source, @Nullable Instant close) {
        return row -> {
            Instant time = requireNonNull(Columns.instant(row, 1));
            return new Row(
                    new JournalPosition(
                            requireNonNullElse(close, time), close != null, time, row.getObject(2, UUID.class), source),
                    row.getObject(3, UUID.class));
        };
    }

    private static List<Row> first(List<Transaction.Rows<Row>> found, JournalPosition after, int limit) {
        return found.stream()
                .flatMap(rows -> rows.get().stream())
                .filter(row -> row.position().compareTo(after) > 0)
                .sorted(Comparator.comparing(Row::position))
                .limit(limit)
                .toList();
    }

    private static <T> T one(List<T> items, Function<T, UUID> key, UUID id) {
        return items.stream()
                .filter(item -> key.apply(item).equals(id))
                .findFirst()
                .orElseThrow();
    }

    private static Instant latest(Instant one, Instant other) {
        return one.isAfter(other) ? one : other;
    }
}
