package dev.rondo.web.dashboard.subscriptions;

import static dev.rondo.v1.SubscriptionStatus.SUBSCRIPTION_STATUS_TRIALING;
import static dev.rondo.v1.TrialEndWithoutCard.TRIAL_END_WITHOUT_CARD_CANCEL;
import static dev.rondo.web.kit.view.Table.Column.extra;
import static dev.rondo.web.kit.view.Table.Column.number;
import static dev.rondo.web.kit.view.Table.Column.text;
import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.Timestamp;
import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.PreviewSubscriptionRequest;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.SubscriptionPreview;
import dev.rondo.v1.UpdateSubscriptionRequest;
import dev.rondo.web.dashboard.fragments.InvoiceFragments;
import dev.rondo.web.dashboard.fragments.SubscriptionFragments;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block.Notice;
import dev.rondo.web.kit.view.Block.Section;
import dev.rondo.web.kit.view.Facts;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** What a command would do to a subscription's money, in words. Every amount in it is the server's. */
final class Preview {
    private final Visit visit;
    private final Subscription before;
    private final Subscription after;
    private final SubscriptionPreview preview;
    private final List<Invoice> now;
    private final List<Invoice> ahead;

    private Preview(Visit visit, Subscription before, SubscriptionPreview preview) {
        this.visit = visit;
        this.before = before;
        this.after = preview.getSubscription();
        this.preview = preview;
        this.now = preview.getInvoicesList().subList(0, preview.getIssuedNow());
        this.ahead = preview.getInvoicesList().subList(preview.getIssuedNow(), preview.getInvoicesCount());
    }

    static Preview of(Visit visit, Subscription subscription, PreviewSubscriptionRequest.Builder request) {
        return new Preview(
                visit,
                subscription,
                visit.rpcs
                        .subscriptions()
                        .previewSubscription(request.setId(subscription.getId()).build()));
    }

    /** Previews an update of the price or the end, whose fields the preview has under the same names. */
    static Preview of(Visit visit, Subscription subscription, UpdateSubscriptionRequest change) {
        var request = PreviewSubscriptionRequest.newBuilder();
        for (Message part : List.of(change, change.getBillingCycle())) {
            part.getAllFields().forEach((field, value) -> {
                FieldDescriptor same = request.getDescriptorForType().findFieldByName(field.getName());
                if (!Set.of("quantities", "billing_cycle", "update_mask").contains(field.getName())) {
                    request.setField(requireNonNull(same, field.getName()), value);
                }
            });
        }
        request.putAllQuantities(change.getQuantitiesMap())
                .setNoEndDate(!change.hasEndDate()
                        && change.getUpdateMask().getPathsList().contains("end_date"));
        return of(visit, subscription, request);
    }

    /** The message for a command that is done. A preview takes its charge for paid, so this says if it was not. */
    static String outcome(String done, Subscription before, Subscription after) {
        return after.hasDunning() && !before.hasDunning() ? done + " The payment did not go through." : done;
    }

    /** Shows it, with a button that sends the form again as confirmed. */
    HttpResponse review(Form form, String title, String button) {
        Page page = SubscriptionPages.step(visit, before, title).saying("Nothing has changed yet.");
        addTo(page);
        return form.review(page, button);
    }

    void addTo(Page page) {
        if (due(now) > 0 && !SubscriptionFragments.onTerms(after) && !after.hasPaymentMethod()) {
            page.add(new Notice(Tone.WARNING, "The customer has no card, so this charge will fail."));
        }
        page.add(new Section("Now", atOnce())).add(new Section("Afterwards", afterwards()));
        now.forEach(invoice -> page.add(new Section("Invoice issued now", lines(invoice))));
        if (!ahead.isEmpty()) {
            Invoice next = ahead.get(0);
            page.add(new Section("Next invoice · " + visit.dates.day(next.getCreatedAt()), lines(next)));
        }
        if (ahead.size() > 1) {
            page.add(new Section("Later invoices", later()));
        }
    }

    private Facts atOnce() {
        long due = due(now);
        Text charge = Text.of(due == 0 ? "Nothing" : money(due));
        Subscription.Card card = after.getPaymentMethod();
        var facts = new Facts();
        if (SubscriptionFragments.onTerms(after)) {
            facts.add("Invoiced now", charge);
        } else {
            boolean named = due > 0 && after.hasPaymentMethod();
            facts.add(
                    "Charged now",
                    named ? charge.over("To " + Labels.card(card.getCardBrand(), card.getCardLastFour())) : charge);
        }
        return facts.add(
                        "Tax in the invoice",
                        ifAny(now.stream().mapToLong(Invoice::getTax).sum(), ""))
                .add(
                        "Paid from the customer's credit",
                        ifAny(now.stream().mapToLong(Invoice::getCreditApplied).sum(), ""))
                .add(
                        "Added to the customer's credit",
                        ifAny(credit(now), "It pays later invoices, and is not refunded."))
                .add("Taken off unpaid invoices", ifAny(preview.getAmountCredited(), "For the time that is not used."))
                .add("Written off", ifAny(preview.getAmountWrittenOff(), "Rondo stops trying to collect it."));
    }

    private Facts afterwards() {
        var facts = new Facts();
        if (!SubscriptionFragments.ended(after)) {
            facts.add(
                            "Plan",
                            changed(after.getPlan().getName(), before.getPlan().getName()))
                    .add(
                            "Recurring fee",
                            changed(SubscriptionFragments.price(after), SubscriptionFragments.price(before)))
                    .add(
                            "Seats",
                            changed(
                                    SubscriptionPage.seats(after.getQuantitiesMap()),
                                    SubscriptionPage.seats(before.getQuantitiesMap())))
                    .add("From the next period", nextPeriod());
        }
        return facts.add("Ends", end())
                .add("Invoices ahead", ahead.isEmpty() ? "None" : "")
                .add("Added to the customer's credit later", ifAny(credit(ahead), ""));
    }

    private String nextPeriod() {
        if (after.hasPendingChange()) {
            return SubscriptionPage.pending(after);
        }
        return before.hasPendingChange() ? "The change that was waiting is dropped" : "";
    }

    private String end() {
        if (SubscriptionFragments.ended(after)) {
            return "Now";
        }
        boolean lapses = after.getStatus() == SUBSCRIPTION_STATUS_TRIALING
                && after.getTrialEndWithoutCard() == TRIAL_END_WITHOUT_CARD_CANCEL
                && ahead.isEmpty();
        return Stream.of(after.getCancelAt(), after.getEndDate())
                .filter(time -> !time.equals(Timestamp.getDefaultInstance()))
                .min(Comparator.comparingLong(Timestamp::getSeconds))
                .map(visit.dates::day)
                .orElse(lapses ? "With its trial, unless it gets a card" : "Not until it is canceled");
    }

    private Table later() {
        var table = new Table(text("Date"), extra("Period"), number("Total"));
        for (Invoice invoice : ahead.subList(1, ahead.size())) {
            table.row(
                    visit.dates.day(invoice.getCreatedAt()),
                    visit.dates.span(invoice.getPeriodStart(), invoice.getPeriodEnd()),
                    Text.of(money(invoice.getTotal()))
                            .over(invoice.getTax() == 0 ? "" : "With " + money(invoice.getTax()) + " of tax"));
        }
        if (preview.getHasMore()) {
            table.row("More follow, up to its end", "", "");
        }
        return table;
    }

    private Table lines(Invoice invoice) {
        return InvoiceFragments.lines(visit, invoice);
    }

    private static long due(List<Invoice> invoices) {
        return invoices.stream().mapToLong(Invoice::getAmountDue).sum();
    }

    private static long credit(List<Invoice> invoices) {
        return invoices.stream()
                .mapToLong(invoice -> Math.max(0, -invoice.getTotal()))
                .sum();
    }

    private static Text changed(String value, String former) {
        return Text.of(value).over(value.equals(former) || former.isEmpty() ? "" : "Instead of " + former);
    }

    private Text ifAny(long amount, String meaning) {
        return Text.of(amount == 0 ? "" : money(amount)).over(meaning);
    }

    private String money(long amount) {
        return Amounts.money(amount, before.getCurrency());
    }
}
