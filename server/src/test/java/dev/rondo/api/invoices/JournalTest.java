package dev.rondo.api.invoices;

import static dev.rondo.testing.Shop.merchantAt;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rondo.testing.Reply;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class JournalTest extends BooksStory {
    @Test
    void aFeeInAdvanceIsEarnedByTheDayAtEachMonthsEnd() {
        shop.subscribe(
                shop.plan(36500, "'billing_cycle':{'interval':'month','interval_count':12},'one_time_amount':900"));
        shop.advanceTo("2026-06-30T23:59:59Z");
        assertThat(books.entries())
                .containsExactly(
                        "2026-04-01 invoice: receivable 37400, deferred-revenue -36500, setup -900",
                        "2026-04-01 payment: receivable -37400, gateway 37400",
                        "2026-04-30 earning: deferred-revenue 3000, subscriptions -3000",
                        "2026-05-31 earning: deferred-revenue 3100, subscriptions -3100");

        shop.advanceTo("2027-04-01");
        assertThat(books.balance("revenue:subscriptions")).isEqualTo(-36500);
        shop.get("/v1/journal?from=2026-12-31&to=2026-12-31")
                .has(
                        "{'data':[{'booked_at':'2026-12-31T23:59:59.000Z','postings':[{'amount':3100},{'amount':-3100}]}]}");
    }

    @Test
    void pagesOfAnySizeGiveTheSameEntriesAndEachCanBeFetched() {
        var yearly = shop.subscribe(shop.plan(36500, "'billing_cycle':{'interval':'month','interval_count':12}"));
        shop.advanceTo("2026-04-30T23:59:59Z");
        var monthly = shop.subscribe(shop.plan(3000));
        shop.signUp(shop.customer("card_visa_declined"), shop.plan(500)).ok();
        on(latest(yearly), "refund", "'amount':365").ok();
        shop.creditNote(latest(monthly)).ok();
        shop.advanceTo("2026-09-02");
        List<JsonNode> whole = books.journal();

        for (int limit : List.of(1, 3)) {
            List<JsonNode> paged = new ArrayList<>();
            for (String cursor = ""; !cursor.endsWith("null"); ) {
                Reply page = shop.get("/v1/journal?limit=" + limit + cursor).ok();
                page.json().get("data").forEach(paged::add);
                cursor = "&starting_after=" + page.text("/cursors/next");
            }
            assertThat(paged).hasSizeGreaterThan(25).isEqualTo(whole);
        }
        whole.forEach(entry -> assertThat(
                        shop.get("/v1/journal/" + entry.get("id").asText()).json())
                .isEqualTo(entry));
        shop.get("/v1/journal?starting_after=je_1").invalid("starting_after");
        merchantAt("2026-09-02")
                .get("/v1/journal/" + whole.get(0).get("id").asText())
                .is(404);
    }
}
