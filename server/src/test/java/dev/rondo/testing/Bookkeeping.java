package dev.rondo.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** What an accountant and a listener can check of one merchant through the API alone. */
public final class Bookkeeping {
    private static final List<String> AMOUNTS = List.of(
            "status",
            "total",
            "credit_applied",
            "amount_credited",
            "amount_paid",
            "amount_overpaid",
            "amount_refunded",
            "amount_due",
            "overdue",
            "paid_at");

    private final Shop shop;

    public Bookkeeping(Shop shop) {
        this.shop = shop;
    }

    public List<JsonNode> journal() {
        return shop.all("/v1/journal?from=1970-01-01", "starting_after");
    }

    /** Each entry as its date, its type and its postings. */
    public List<String> entries() {
        return journal().stream()
                .map(entry -> entry.get("date").asText() + " "
                        + entry.get("type").asText()
                        + entry.get("postings")
                                .valueStream()
                                .map(it -> " " + it.get("account").asText().replaceFirst(".*:", "") + " "
                                        + it.get("amount"))
                                .collect(Collectors.joining(",", ":", "")))
                .toList();
    }

    public long balance(String account) {
        return balance(journal(), account);
    }

    /** The journal agrees with the API, a listener ends with every invoice right, and the audit finds nothing. */
    @CanIgnoreReturnValue
    public List<JsonNode> check(Api admin) {
        List<JsonNode> journal = journal();
        List<JsonNode> invoices = shop.all("/v1/invoices?sort=number", "starting_after");
        journal.forEach(
                entry -> assertThat(balance(List.of(entry), "")).as("%s", entry).isZero());
        assertThat(Reply.column(journal, "/booked_at")).isSorted();
        assertThat(balance(journal, "assets:receivable"))
                .as("receivable")
                .isEqualTo(invoices.stream()
                        .filter(it -> it.get("status").asText().equals("open"))
                        .mapToLong(it -> it.get("amount_due").asLong())
                        .sum());
        assertThat(-balance(journal, "liabilities:customer-credit"))
                .as("customer credit")
                .isEqualTo(shop.all("/v1/customers?sort=created_at", "starting_after").stream()
                        .flatMap(customer -> customer.get("credit_balance").valueStream())
                        .mapToLong(JsonNode::asLong)
                        .sum());

        assertThat(-balance(journal, "liabilities:tax"))
                .as("the tax report")
                .isEqualTo(shop.get("/v1/reports/tax")
                        .ok()
                        .json()
                        .get("rows")
                        .valueStream()
                        .mapToLong(it -> it.get("tax").asLong())
                        .sum());

        Map<String, JsonNode> heard = new HashMap<>();
        shop.all("/v1/events?types=invoice.*", "after")
                .forEach(event -> heard.put(event.at("/data/object/id").asText(), event.at("/data/object")));
        assertThat(heard).hasSameSizeAs(invoices);
        for (JsonNode invoice : invoices) {
            JsonNode last = heard.get(invoice.get("id").asText());
            AMOUNTS.forEach(name -> assertThat(last.required(name))
                    .as("%s of %s", name, invoice)
                    .isEqualTo(invoice.get(name)));
        }
        admin.get("/admin/merchants/" + shop.id() + "/audit")
                .has("{'differences':[],'set_aside_subscription_count':0}");
        return journal;
    }

    private static long balance(List<JsonNode> journal, String account) {
        return journal.stream()
                .flatMap(entry -> entry.get("postings").valueStream())
                .filter(posting -> posting.get("account").asText().startsWith(account))
                .mapToLong(posting -> posting.get("amount").asLong())
                .sum();
    }
}
