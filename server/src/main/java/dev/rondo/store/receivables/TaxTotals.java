package dev.rondo.store.receivables;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.tax.Rate;
import dev.rondo.db.Transaction;
import dev.rondo.store.Span;
import dev.rondo.store.forms.Vocabularies;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import org.jooq.Record;

/** Adds up the taxes of a period's documents: the same that the journal books to its tax account. */
public final class TaxTotals {
    /**
     * One rate in one currency.
     *
     * @param credited the tax that was taken back, which is already out of {@code tax}
     */
    public record Row(String currency, Rate rate, long taxable, long tax, long credited) {
        private Row plus(Row other) {
            return new Row(currency, rate, taxable + other.taxable, tax + other.tax, credited + other.credited);
        }
    }

    /** So that no statement comes near its time-out, however long the period. */
    private static final int DOCUMENTS_AT_A_TIME = 50_000;

    /** Where the next documents end. They may be more than asked for, if many share an instant. */
    private static final String SLICE_END = """
      select created_at from %s
      where merchant_id = ? and isfinite(created_at) and created_at > ?::timestamptz and created_at < ?::timestamptz
      order by created_at offset %d limit 1""";

    private static final String SUMS = """
      select currency, tax ->> 'name' as name, (tax ->> 'percentage')::numeric as percentage, tax ->> 'category' as category,
          tax ->> 'country' as country, tax ->> 'state' as state,
          coalesce(sum((tax ->> 'taxable')::bigint), 0) as taxable, coalesce(sum((tax ->> 'amount')::bigint), 0) as amount
      from (%s and it.merchant_id = ? and isfinite(it.created_at)
              and it.created_at >= ?::timestamptz and it.created_at < ?::timestamptz) documents,
          json_array_elements(document -> 'taxes') tax
      group by 1, 2, 3, 4, 5, 6""";

    private static final String ITS_INVOICE =
            " it join invoice on invoice.merchant_id = it.merchant_id and invoice.id = it.invoice_id";

    private static final Comparator<Row> ORDER = Comparator.comparing(Row::currency)
            .thenComparing(row -> requireNonNullElse(row.rate().country(), ""))
            .thenComparing(row -> requireNonNullElse(row.rate().state(), ""))
            .thenComparing(row -> row.rate().name())
            .thenComparing(row -> row.rate().percentage())
            .thenComparing(row -> row.rate().category());

    private static final Instant NEVER = Instant.parse("9999-01-01T00:00:00Z");

    private final Transaction transaction;
    private final UUID merchantId;
    private final Span span;
    private final Map<Row, Row> rows = new TreeMap<>(ORDER);

    private TaxTotals(Transaction transaction, UUID merchantId, Span span) {
        this.transaction = transaction;
        this.merchantId = merchantId;
        this.span = span;
    }

    public static List<Row> of(Transaction transaction, UUID merchantId, Span span) {
        var totals = new TaxTotals(transaction, merchantId, span);
        totals.add("invoice", "select currency, document from invoice it where true", 1);
        totals.add("credit_note", "select currency, it.document from credit_note" + ITS_INVOICE + " where true", -1);
        totals.add(
                "adjustment", "select currency, document from adjustment" + ITS_INVOICE + " where kind = 'voided'", -1);
        return List.copyOf(totals.rows.values());
    }

    private void add(String table, String documents, int sign) {
        Instant until = requireNonNullElse(span.until(), NEVER);
        for (Instant from = requireNonNullElse(span.from(), Instant.EPOCH); from.isBefore(until); ) {
            Instant end = transaction
                    .sql()
                    .fetchOptional(SLICE_END.formatted(table, DOCUMENTS_AT_A_TIME), merchantId, from, until)
                    .map(row -> row.get(0, Instant.class))
                    .orElse(until);
            for (Record sums : transaction.sql().fetch(SUMS.formatted(documents), merchantId, from, end)) {
                Row row = row(sums, sign);
                rows.merge(row, row, Row::plus);
            }
            from = end;
        }
    }

    private static Row row(Record sums, int sign) {
        var rate = new Rate(
                sums.get("name", String.class),
                sums.get("percentage", BigDecimal.class),
                Vocabularies.TAX_CATEGORIES.read(sums.get("category", String.class)),
                null,
                sums.get("country", String.class),
                sums.get("state", String.class));
        long tax = sums.get("amount", Long.class);
        return new Row(
                sums.get("currency", String.class),
                rate,
                sign * sums.get("taxable", Long.class),
                sign * tax,
                sign < 0 ? tax : 0);
    }
}
