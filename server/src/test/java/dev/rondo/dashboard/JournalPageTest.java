package dev.rondo.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.testing.Shop;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class JournalPageTest {
    private static final String JOURNAL = "/dashboard/journal";

    private final Shop shop = Shop.merchantAt("2027-01-10");
    private final Tab tab = Tab.signedIn(shop);
    private final String customer = shop.customerWithoutCard();

    @Test
    void opensOnThisMonthAndExportsTheDaysThatItShows() {
        grant(1111);
        shop.advanceTo("2027-02-10");
        grant(2222);
        assertThat(tab.page(JOURNAL))
                .contains("$22.22", "Liabilities › Customer credit", JOURNAL + "/hledger?from=2027-02-01")
                .doesNotContain("$11.11");
        assertThat(tab.page(JOURNAL + "?from=&to=")).contains("$11.11", "$22.22");

        String january = "?from=&to=2027-01-10";
        assertThat(tab.page(JOURNAL + january)).contains("$11.11").doesNotContain("$22.22");
        assertThat(tab.page(JOURNAL + "/export" + january))
                .startsWith("\uFEFFentry_id")
                .contains(",-11.11,usd,")
                .doesNotContain("22.22");
        assertThat(tab.page(JOURNAL + "/hledger" + january))
                .startsWith("decimal-mark .")
                .contains("-11.11 USD")
                .doesNotContain("22.22");
    }

    @Test
    void theNextPageGoesOnWhereTheFirstEnded() {
        for (int i = 1; i <= 26; i++) {
            grant(i);
        }
        String first = tab.page(JOURNAL);
        Matcher next = Pattern.compile("href=\"([^\"]*)\">Next<").matcher(first);
        assertThat(next.find()).isTrue();
        String second = tab.page(next.group(1).replace("&amp;", "&"));
        assertThat(amounts(first)).hasSize(25);
        assertThat(amounts(second)).hasSize(1).doesNotContainAnyElementsOf(amounts(first));
    }

    @Test
    void aBadDateIsRefusedWithTheFormStillThere() {
        assertThat(tab.get(JOURNAL + "?from=soon").is(400).body()).contains("notice bad", "name=\"from\"");
        tab.get(JOURNAL + "/export?from=soon").is(400);
    }

    private static List<String> amounts(String page) {
        return Pattern.compile("\\$0\\.\\d\\d")
                .matcher(page)
                .results()
                .map(amount -> amount.group())
                .distinct()
                .toList();
    }

    private void grant(long amount) {
        shop.post("/v1/customers/" + customer + "/credits", "{'amount':%d,'currency':'usd'}".formatted(amount))
                .ok();
    }
}
