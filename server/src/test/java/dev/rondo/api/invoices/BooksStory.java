package dev.rondo.api.invoices;

import static dev.rondo.testing.Shop.merchantAt;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.rondo.testing.Bookkeeping;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestServer;
import java.util.List;
import org.junit.jupiter.api.AfterEach;

/** A merchant on 1 April 2026, whose journal, events and audit must agree at the end of every test. */
abstract class BooksStory {
    static final String SENT = "'collection_method':'send_invoice'";

    final Shop shop = merchantAt("2026-04-01");
    final Bookkeeping books = new Bookkeeping(shop);

    @AfterEach
    void theBooksAgree() {
        books.check(TestServer.shared().admin());
    }

    @CanIgnoreReturnValue
    Reply on(String invoice, String action, String fields) {
        return shop.post("/v1/invoices/" + invoice + "/" + action, "{" + fields + "}");
    }

    Reply invoice(String id) {
        return shop.get("/v1/invoices/" + id);
    }

    Reply customer(String id) {
        return shop.get("/v1/customers/" + id);
    }

    String latest(String subscription) {
        return shop.subscription(subscription).text("/latest_invoice_id");
    }

    List<String> eventsOf(String customer) {
        return Reply.column(shop.all("/v1/events?customer_id=" + customer, "after"), "/type");
    }
}
