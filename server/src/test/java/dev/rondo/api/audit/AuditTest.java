package dev.rondo.api.audit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rondo.app.Main;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AuditTest {
    private final TestServer server = TestServer.shared();
    private final Shop shop = server.merchantAt("2026-01-01");
    private final String path = "/admin/merchants/" + shop.id();
    private final String subscription = shop.subscribe(shop.plan(3000));
    private final StringWriter printed = new StringWriter();

    @Test
    void aVariedHistoryIsClean() {
        shop.coupon("TEN", "'percentage':10,'duration':'forever'");
        shop.act(subscription, "discounts", "'coupon_code':'TEN'").ok();
        shop.signUp(shop.customer("card_fails_after_first"), shop.plan(700)).ok();
        shop.signUp(shop.customer("card_stolen"), shop.plan(800)).ok();
        shop.advanceTo("2026-02-10");
        changeTo(shop.plan(900, "'billing_cycle':{'interval':'day','interval_count':7}"));
        changeTo(shop.plan(90000, "'billing_cycle':{'interval':'month','interval_count':12}"));
        shop.post("/v1/invoices/" + shop.lastInvoice(subscription).get("id").asText() + "/refund", "{'amount':5}")
                .ok();
        shop.advanceTo("2026-03-10");
        changeTo(shop.plan(1000));
        shop.advanceTo("2026-06-01");
        assertThat(shop.totals(subscription)).anyMatch(total -> total < 0);
        assertThat(runAudit()).as(printed::toString).isZero();
        assertThat(printed.toString()).contains("No differences.");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            invoice_total      | update invoice set total = total + 1 where number = 2 and
            invoice_payments   | update payment set kind = 'refund' where
            invoice_status     | update payment set amount = amount - 1 where
            invoice_numbers    | update invoice set number = 9 where number = 1 and
            invoice_numbers    | update counter set value = value + 1 where name = 'invoices' and
            event_sequence     | delete from event where sequence = 2 and
            credit_balance     | insert into credit_lot select merchant_id, id, id, 'usd', null, null, 5 from customer where
            due_work           | delete from due_work where
            periods            | update invoice set period_start = '2026-01-20' where number = 2 and
            subscription_tally | update subscription_tally set subscriptions = subscriptions + 1 where
            revenue_tally      | update subscription_tally set mrr = mrr + 1 where
            revenue_tally      | update subscription_tally set counted = counted + 1 where
            missing_at_gateway | delete from test_gateway_entry where
            gateway_amount     | update test_gateway_entry set amount = 1 where
            missing_in_books   | update payment set status = 'declined', paid_at = null where
            missing_in_books   | delete from payment where
            """)
    void aPlantedDifferenceFailsIt(String check, String damage) {
        shop.advanceTo("2026-03-01");
        change(damage);
        assertThat(runAudit()).as(printed::toString).isEqualTo(1);
        assertThat(printed.toString()).contains("  " + check + ", ");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            credit_note_total   | update credit_note set total = total + 1 where
            credit_note_total   | update credit_note set to_credit = 0 where
            credit_note_excess  | update credit_note set total = 99999 where
            credit_note_numbers | update credit_note set number = 7 where
            journal             | update credit_movement set amount = amount - 1 where type = 'credit_note' and
            credit_balance      | update credit_lot set remaining = remaining + 1 where
            prepaid_credit      | update credit_movement set price = 1 where type = 'prepaid' and
            invoice_status      | delete from adjustment where
            invoice_status      | delete from receivable where status = 'open' and
            due_work            | delete from due_work where subject_id = customer_id and
            """)
    void aPlantedDifferenceInTheBooksFailsIt(String check, String damage) {
        String customer = shop.customer("card_visa");
        shop.post(
                        "/v1/invoices/"
                                + shop.invoice(customer, 400, "'collection_method':'send_invoice'")
                                        .id() + "/write-off",
                        "{}")
                .ok();
        shop.post(
                        "/v1/customers/" + customer + "/credits",
                        "{'amount':100,'currency':'usd','price':90,'expires_at':'2027-01-01'}")
                .ok();
        shop.invoice(shop.customerWithoutCard(), 700, "'collection_method':'send_invoice'")
                .ok();
        shop.creditNote(shop.lastInvoice(subscription).get("id").asText()).ok();
        assertThat(runAudit()).as(printed::toString).isZero();
        change(damage);
        assertThat(runAudit()).as(printed::toString).isEqualTo(1);
        assertThat(printed.toString()).contains("  " + check + ", ");
    }

    @Test
    void itCountsEveryDifferenceShowsAHundredOfACheckAndChangesNothing() {
        shop.subscribe(shop.plan(100, "'billing_cycle':{'interval':'day','interval_count':1}"));
        shop.advanceTo("2026-04-15");
        change("update test_gateway_entry set amount = 1 where");

        Reply audit = server.admin().get(path + "/audit").has("{'difference_count':109}");

        assertThat(audit.json().get("differences")).hasSize(100);
        server.admin().get(path + "/audit").has("{'difference_count':109}");
    }

    @Test
    void theDatabaseItselfRefusesASecondInvoiceForACycle() {
        shop.advanceTo("2026-03-01");

        assertThatThrownBy(() -> change("update invoice set cycle = 1 where")).hasMessageContaining("invoice_by_cycle");
    }

    @Test
    void deletedOldEventsAreNoGap() {
        shop.advanceTo("2026-03-01");
        change("delete from event where sequence < 3 and");
        assertThat(runAudit()).as(printed::toString).isZero();
    }

    @Test
    void aSubscriptionThatCannotBeBilledIsShown() {
        change("update counter set value = 0 where name = 'invoices' and");
        shop.advanceTo("2026-02-01");
        server.admin()
                .get(path + "/set_aside_subscriptions")
                .has("{'data':[{'id':'" + subscription + "','failure_count':1}]}");
        runAudit();
        assertThat(printed.toString()).contains("set aside subscriptions: 1");
        change("update counter set value = 1 where name = 'invoices' and");
    }

    private void changeTo(String plan) {
        shop.update(subscription, "'plan_code':'" + plan + "'").ok();
    }

    private void change(String sql) {
        TestDatabase.execute(server.config().database(), sql + " merchant_id = ?::uuid", shop.id());
    }

    private int runAudit() {
        var out = new PrintWriter(printed, true);
        return Main.run(
                Map.of(),
                out,
                out,
                "audit",
                "--url",
                server.url().toString(),
                "--admin-token",
                TestServer.ADMIN_TOKEN,
                "--merchant",
                shop.id());
    }
}
