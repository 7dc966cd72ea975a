package dev.rondo.csv;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.protobuf.Timestamp;
import de.siegmar.fastcsv.writer.CsvWriter;
import dev.rondo.v1.Cursors;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.ListInvoicesRequest;
import dev.rondo.v1.ListSubscriptionsRequest;
import dev.rondo.v1.Subscription;
import dev.rondo.wire.Currencies;
import dev.rondo.wire.Times;
import java.io.IOException;
import java.io.StringWriter;
import java.io.Writer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes records as CSV, oldest first and a page at a time. Amounts are in major units, and times in UTC. */
public final class Exporter {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final int PAGE = 100;
    private static final String OLDEST_FIRST = "created_at[asc]";

    /**
     * Finds where a spreadsheet could begin a formula: at the start of a cell, and after a semicolon, tab or line
     * break, since one that is set to another separator begins a new cell there.
     */
    private static final Pattern FORMULA =
            Pattern.compile("(?:^|(?<=[;\\t\\r\\n]))(?=[\\s\\p{Z}\\p{Cf}\\p{Cc}\"]*[-=+@－＝＋＠])|^(?=[\\t\\r])");

    /** A value that is a {@link Number} is written as it is, and anything else as text. */
    private record Field<T>(String heading, Function<T, Object> value) {}

    private record Page<T>(List<T> items, boolean hasMore, Cursors cursors) {}

    private static final List<Field<Subscription>> SUBSCRIPTIONS = List.of(
            new Field<>("id", Subscription::getId),
            new Field<>("external_id", Subscription::getExternalId),
            new Field<>("customer_id", Subscription::getCustomerId),
            new Field<>("email", it -> it.getCustomer().getEmail()),
            new Field<>("first_name", it -> it.getCustomer().getFirstName()),
            new Field<>("last_name", it -> it.getCustomer().getLastName()),
            new Field<>("plan_code", Subscription::getPlanCode),
            new Field<>("status", it -> word(it.getStatus(), "SUBSCRIPTION_STATUS_")),
            new Field<>("amount", it -> Currencies.major(it.getAmount(), it.getCurrency())),
            new Field<>("currency", Subscription::getCurrency),
            new Field<>("quantities", Exporter::seats),
            new Field<>("interval", it -> word(it.getBillingCycle().getInterval(), "INTERVAL_")),
            new Field<>("interval_count", it -> it.getBillingCycle().getIntervalCount()),
            new Field<>(
                    "anchor_day",
                    it -> it.getBillingCycle().hasAnchorDay()
                            ? it.getBillingCycle().getAnchorDay()
                            : ""),
            new Field<>("current_period_start", it -> time(it.hasCurrentPeriodStart(), it.getCurrentPeriodStart())),
            new Field<>("current_period_end", it -> time(it.hasCurrentPeriodEnd(), it.getCurrentPeriodEnd())),
            new Field<>("next_billing_date", it -> time(it.hasNextBillingDate(), it.getNextBillingDate())),
            new Field<>("trial_end", it -> time(it.hasTrialEnd(), it.getTrialEnd())),
            new Field<>("cancel_at", it -> time(it.hasCancelAt(), it.getCancelAt())),
            new Field<>("canceled_at", it -> time(it.hasCanceledAt(), it.getCanceledAt())),
            new Field<>("cancel_reason", Subscription::getCancelReason),
            new Field<>("created_at", it -> time(true, it.getCreatedAt())));

    private static final List<Field<Invoice>> INVOICES = List.of(
            new Field<>("id", Invoice::getId),
            new Field<>("number", Invoice::getNumber),
            new Field<>("subscription_id", Invoice::getSubscriptionId),
            new Field<>("customer_id", Invoice::getCustomerId),
            new Field<>("status", it -> word(it.getStatus(), "INVOICE_STATUS_")),
            new Field<>("currency", Invoice::getCurrency),
            money("subtotal", Invoice::getSubtotal),
            money("discount", Invoice::getDiscount),
            money("total", Invoice::getTotal),
            money("credit_applied", Invoice::getCreditApplied),
            money("amount_paid", Invoice::getAmountPaid),
            money("amount_refunded", Invoice::getAmountRefunded),
            money("amount_due", Invoice::getAmountDue),
            new Field<>("period_start", it -> time(it.hasPeriodStart(), it.getPeriodStart())),
            new Field<>("period_end", it -> time(it.hasPeriodEnd(), it.getPeriodEnd())),
            new Field<>("created_at", it -> time(true, it.getCreatedAt())));

    private final MerchantRecords records;
    private final boolean jsonLines;

    public Exporter(MerchantRecords records) {
        this(records, false);
    }

    /**
     * An exporter that writes either CSV or JSON.
     *
     * @param jsonLines one JSON object a line, with the same fields and their text unguarded, in place of CSV
     */
    public Exporter(MerchantRecords records, boolean jsonLines) {
        this.records = records;
        this.jsonLines = jsonLines;
    }

    /** Needs the scopes {@code subscriptions:read} and {@code customers:read}. */
    public void subscriptions(Writer out) throws IOException {
        var request = ListSubscriptionsRequest.newBuilder()
                .setLimit(PAGE)
                .setSort(OLDEST_FIRST)
                .addExpand("customer");
        write(out, SUBSCRIPTIONS, cursor -> {
            var page =
                    records.listSubscriptions(request.setStartingAfter(cursor).build());
            return new Page<>(page.getDataList(), page.getHasMore(), page.getCursors());
        });
    }

    public void invoices(Writer out) throws IOException {
        var request = ListInvoicesRequest.newBuilder().setLimit(PAGE).setSort(OLDEST_FIRST);
        write(out, INVOICES, cursor -> {
            var page = records.listInvoices(request.setStartingAfter(cursor).build());
            return new Page<>(page.getDataList(), page.getHasMore(), page.getCursors());
        });
    }

    /** Writes nothing until the first page has come, so a refused export leaves no file that looks complete. */
    private <T> void write(Writer out, List<Field<T>> fields, Function<String, Page<T>> pageAfter) throws IOException {
        Page<T> page = RateLimit.patiently(() -> pageAfter.apply(""));
        if (!jsonLines) {
            out.write(csv(fields.stream().map(Field::heading)));
        }
        while (true) {
            for (T item : page.items()) {
                out.write(
                        jsonLines
                                ? json(fields, item)
                                : csv(fields.stream()
                                        .map(field -> cell(field.value().apply(item)))));
            }
            out.flush();
            if (!page.hasMore()) {
                return;
            }
            String cursor = page.cursors().getNext();
            page = RateLimit.patiently(() -> pageAfter.apply(cursor));
        }
    }

    private static String csv(Stream<String> cells) {
        var line = new StringWriter();
        CsvWriter.builder().bufferSize(0).build(line).writeRecord(cells.toList());
        return line.toString();
    }

    private static <T> String json(List<Field<T>> fields, T item) throws IOException {
        Map<String, @Nullable Object> members = new LinkedHashMap<>();
        for (Field<T> field : fields) {
            Object value = field.value().apply(item);
            members.put(field.heading(), value.equals("") ? null : value);
        }
        return JSON.writeValueAsString(members) + "\n";
    }

    static String cell(Object value) {
        return value instanceof Number
                ? value.toString()
                : FORMULA.matcher(value.toString()).replaceAll("'");
    }

    private static Field<Invoice> money(String heading, ToLongFunction<Invoice> amount) {
        return new Field<>(heading, invoice -> Currencies.major(amount.applyAsLong(invoice), invoice.getCurrency()));
    }

    private static String seats(Subscription subscription) {
        return new TreeMap<>(subscription.getQuantitiesMap())
                .entrySet().stream()
                        .map(seats -> seats.getKey() + ":" + seats.getValue())
                        .collect(Collectors.joining(" "));
    }

    private static String word(Enum<?> constant, String prefix) {
        return constant.name().substring(prefix.length()).toLowerCase(Locale.ROOT);
    }

    private static String time(boolean present, Timestamp time) {
        return present ? Times.instant(time).toString() : "";
    }
}
