package dev.rondo.web.dashboard.attention;

import static dev.rondo.web.kit.view.Table.Column.extra;
import static dev.rondo.web.kit.view.Table.Column.number;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.AttentionItem;
import dev.rondo.v1.DismissFailedRefundRequest;
import dev.rondo.v1.ListAttentionItemsRequest;
import dev.rondo.web.dashboard.fragments.Lists;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import java.util.List;

/** Money that did not move and that no dunning is after, each with what to do. */
public final class AttentionPages {
    private static final String TITLE = "Needs attention";

    private AttentionPages() {}

    public static void route(Routes routes) {
        routes.add(Addresses.ATTENTION, "invoices:read", AttentionPages::list);
        routes.add(dismissal("{id}"), "invoices:write", AttentionPages::dismiss);
    }

    private static HttpResponse list(Visit visit) {
        var found = visit.rpcs
                .attention()
                .listAttentionItems(Lists.page(visit, ListAttentionItemsRequest.newBuilder())
                        .build());
        var table = new Table(
                text("What happened"),
                extra("Customer"),
                Table.Column.prose("What to do"),
                number("Amount"),
                text("Action"));
        for (AttentionItem item : found.getDataList()) {
            table.row(
                    what(visit, item),
                    item.getCustomerId().isEmpty() ? "" : visit.customerLink(item.getCustomerId()),
                    advice(visit, item),
                    item.hasAmount() ? Amounts.money(item.getAmount(), item.getCurrency()) : "",
                    action(visit, item));
        }
        return visit.show(new Page(TITLE)
                .saying("What Rondo can't settle by itself. Declines are under Past due.")
                .offering(List.of(new Link("Disputes", Addresses.DISPUTES)))
                .offering(visit.ifAllowed(
                        "subscriptions:read", new Link("Cancellation requests", Addresses.CANCELLATIONS)))
                .add(table.paged(Lists.neighbours(visit, found.getCursors()))
                        .or(new Empty("Nothing needs your attention."))));
    }

    private static Text what(Visit visit, AttentionItem item) {
        String title = switch (item.getKind()) {
            case KIND_CHARGE_FAILED -> "Charge failed";
            case KIND_OUTCOME_UNKNOWN -> "Outcome unknown";
            case KIND_REFUND_FAILED -> "Refund failed";
            case KIND_DISPUTE -> "Charge disputed";
            case KIND_CANCELLATION_REQUEST -> "Cancellation request";
            case KIND_SET_ASIDE, KIND_UNSPECIFIED, UNRECOGNIZED -> "Billing stopped";
        };
        String day = visit.dates.day(item.getOccurredAt());
        if (item.hasInvoiceNumber()) {
            return Text.of(title)
                    .over("#" + item.getInvoiceNumber() + " · " + day)
                    .to(Addresses.invoice(item.getInvoiceId()));
        }
        Text text = Text.of(title).over(day);
        if (item.getKind() == AttentionItem.Kind.KIND_CANCELLATION_REQUEST) {
            return visit.link("subscriptions:read", text, Addresses.CANCELLATIONS + "/" + item.getId());
        }
        return item.getSubscriptionId().isEmpty()
                ? text
                : visit.link("subscriptions:read", text, Addresses.subscription(item.getSubscriptionId()));
    }

    private static Text advice(Visit visit, AttentionItem item) {
        String reason = item.hasReason() ? "Reason: " + Labels.sentence(item.getReason()) + ". " : "";
        String next = item.hasNextAttemptAt() ? "Next try: " + visit.dates.minute(item.getNextAttemptAt()) + "." : "";
        return Text.of(item.getAdvice()).over((reason + next).strip());
    }

    private static Object action(Visit visit, AttentionItem item) {
        return item.getKind() == AttentionItem.Kind.KIND_REFUND_FAILED && visit.can("invoices:write")
                ? Text.of("Dismiss").to(dismissal(item.getInvoiceId()))
                : "";
    }

    private static HttpResponse dismiss(Visit visit) {
        return visit.form()
                .serve(
                        new Page("Dismiss the failed refund")
                                .under(TITLE, Addresses.ATTENTION)
                                .saying(
                                        "Do this once you have settled it with the customer. It leaves the list, and the books stay as they are."),
                        "Dismiss",
                        () -> {
                            visit.rpcs
                                    .attention()
                                    .dismissFailedRefund(DismissFailedRefundRequest.newBuilder()
                                            .setId(visit.id())
                                            .build());
                            return visit.done(Addresses.ATTENTION, "Dismissed.");
                        });
    }

    private static String dismissal(String invoiceId) {
        return Addresses.ATTENTION + "/" + invoiceId + "/dismiss";
    }
}
