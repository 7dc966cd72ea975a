package dev.rondo.web.subscriber;

import static dev.rondo.web.kit.view.Table.Column.number;
import static dev.rondo.web.kit.view.Table.Column.text;

import dev.rondo.documents.content.Content;
import dev.rondo.documents.content.Item;
import dev.rondo.v1.Component;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.InvoiceDocument;
import dev.rondo.v1.Payment;
import dev.rondo.v1.Plan;
import dev.rondo.v1.Tax;
import dev.rondo.v1.TaxBehavior;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Facts;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Invoices and prices on a page. */
final class Bills {
    private Bills() {}

    /** An invoice as its document would say it, in the page's language. */
    static Content content(Guest guest, Invoice invoice) {
        Invoice.Builder spoken = invoice.toBuilder();
        spoken.getBuyerBuilder().setLocale(guest.voice.tag());
        return Content.of(InvoiceDocument.newBuilder()
                .setInvoice(spoken)
                .setTimezone(guest.merchant.getTimezone())
                .build());
    }

    /** Its lines and how they add up to what is due. */
    static Table table(Guest guest, Invoice invoice) {
        Content content = content(guest, invoice);
        boolean inclusive = invoice.getTaxBehavior() == TaxBehavior.TAX_BEHAVIOR_INCLUSIVE;
        // Prices of both kinds, or ones that hold a tax which this buyer doesn't pay, add up only without it.
        boolean net = invoice.getSubtotal() - invoice.getDiscount() + (inclusive ? 0 : invoice.getTax())
                != invoice.getTotal();
        var table = new Table(text(guest.say("description")), number(guest.say("amount")));
        for (Item item : content.items()) {
            String quantity = item.quantity().compareTo(BigDecimal.ONE) > 0
                    ? " × " + content.language().number(item.quantity())
                    : "";
            table.row(
                    Text.of(item.name() + quantity)
                            .over(item.period()
                                    .map(days -> days.text(content.language()))
                                    .orElse("")),
                    content.money(net ? item.line().getNetAmount() : item.line().getAmount()));
        }
        Facts totals = table.totals();
        if (invoice.getDiscount() != 0 && !net) {
            totals.add(
                    content.items().stream()
                            .filter(it -> it.line().getDiscountAmount() != 0)
                            .findFirst()
                            .orElseThrow()
                            .discountName(content.language()),
                    content.money(-invoice.getDiscount()));
        }

        for (Tax tax : invoice.getTaxesList()) {
            totals.add(
                    guest.say(
                            inclusive && !net ? "tax.included" : "tax.on",
                            content.taxName(tax),
                            content.money(tax.getTaxableAmount())),
                    content.money(tax.getAmount()));
        }
        totals.add(guest.say("total"), content.money(invoice.getTotal()));
        Map<String, Long> settled = new LinkedHashMap<>();
        settled.put("credit_applied", invoice.getCreditApplied());
        settled.put("credit_notes", invoice.getAmountCredited());
        settled.put("paid", invoice.getAmountPaid());
        settled.values().removeIf(amount -> amount == 0);
        settled.forEach((key, amount) -> totals.add(guest.say(key), content.money(-amount)));
        if (!settled.isEmpty()) {
            totals.add(guest.say("amount_due"), content.money(invoice.getAmountDue()));
        }
        return table;
    }

    /** Whether its latest payment has one of the statuses. */
    static boolean lastPaymentIs(Invoice invoice, Payment.Status... statuses) {
        return invoice.getPaymentsCount() > 0
                && List.of(statuses)
                        .contains(invoice.getPayments(invoice.getPaymentsCount() - 1)
                                .getStatus());
    }

    static boolean beingPaid(Invoice invoice) {
        return lastPaymentIs(invoice, Payment.Status.STATUS_PENDING, Payment.Status.STATUS_UNKNOWN);
    }

    static Text status(Guest guest, Invoice invoice) {
        return switch (invoice.getStatus()) {
            case INVOICE_STATUS_PAID -> Text.badge(guest.say("status.paid"), Tone.GOOD);
            case INVOICE_STATUS_VOID -> Text.badge(guest.say("status.void"), Tone.NEUTRAL);
            case INVOICE_STATUS_CARRIED -> Text.badge(guest.say("status.carried"), Tone.NEUTRAL);
            case INVOICE_STATUS_UNCOLLECTIBLE -> Text.badge(guest.say("status.uncollectible"), Tone.BAD);
            default ->
                invoice.getOverdue()
                        ? Text.badge(guest.say("status.overdue"), Tone.BAD)
                        : Text.badge(guest.say("status.open"), Tone.WARNING);
        };
    }

    static String price(Guest guest, Plan plan) {
        return guest.voice.money(plan.getAmount(), plan.getCurrency()) + " "
                + guest.voice.every(plan.getBillingCycle());
    }

    static List<Component> ofType(List<Component> components, Component.Type type) {
        return components.stream().filter(it -> it.getType() == type).toList();
    }

    static String name(Component component) {
        return component.hasName() ? component.getName() : Labels.sentence(component.getCode());
    }

    /** What a seat or a unit of usage costs. */
    static String rate(Guest guest, Component component, String currency) {
        Function<String, String> money = minor ->
                guest.voice.language().money(minor.isEmpty() ? BigDecimal.ZERO : new BigDecimal(minor), currency);
        List<String> parts = new ArrayList<>();
        if (component.getIncludedUnits() > 0) {
            parts.add(guest.say("rate.included", guest.voice.number(component.getIncludedUnits())));
        }
        if (component.hasPackageSize()) {
            parts.add(guest.say(
                    "rate.package",
                    money.apply(component.getUnitAmount()),
                    guest.voice.number(component.getPackageSize())));
        } else if (component.getTiersCount() == 0) {
            parts.add(guest.say("rate.unit", money.apply(component.getUnitAmount())));
        }
        for (Component.Tier tier : component.getTiersList()) {
            String price = guest.say("rate.unit", money.apply(tier.getUnitAmount()))
                    + (tier.getFlatAmount() == 0 ? "" : " + " + guest.voice.money(tier.getFlatAmount(), currency));
            parts.add(
                    tier.hasUpTo()
                            ? guest.say("rate.up_to", guest.voice.number(tier.getUpTo()), price)
                            : guest.say("rate.beyond", price));
        }
        return String.join("; ", parts);
    }
}
