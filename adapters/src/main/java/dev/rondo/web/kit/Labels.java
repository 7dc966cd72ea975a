package dev.rondo.web.kit;

import com.google.protobuf.ProtocolMessageEnum;
import dev.rondo.v1.BillingCycle;
import dev.rondo.v1.Customer;
import dev.rondo.v1.Invoice;
import dev.rondo.v1.InvoiceStatus;
import dev.rondo.v1.Party;
import dev.rondo.v1.PaymentMethod;
import dev.rondo.v1.Plan;
import dev.rondo.v1.SubscriptionStatus;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The words for the API's values. */
public final class Labels {
    private Labels() {}

    /** {@code SUBSCRIPTION_STATUS_PAST_DUE} as "Past due". */
    public static String of(ProtocolMessageEnum value) {
        String prefix =
                value.getDescriptorForType().getValues().get(0).getName().replace("UNSPECIFIED", "");
        return sentence(value.getValueDescriptor().getName().substring(prefix.length()));
    }

    public static String sentence(String code) {
        String words = code.toLowerCase(Locale.ROOT).replace('_', ' ').replace('.', ' ');
        return words.isEmpty() ? "" : words.substring(0, 1).toUpperCase(Locale.ROOT) + words.substring(1);
    }

    public static List<Option> options(ProtocolMessageEnum... values) {
        return Stream.of(values)
                .map(value -> new Option(value.getValueDescriptor().getName(), of(value)))
                .toList();
    }

    public static Text badge(SubscriptionStatus status) {
        return Text.badge(
                of(status),
                switch (status) {
                    case SUBSCRIPTION_STATUS_ACTIVE -> Tone.GOOD;
                    case SUBSCRIPTION_STATUS_TRIALING, SUBSCRIPTION_STATUS_PENDING_ACTIVATION -> Tone.INFO;
                    case SUBSCRIPTION_STATUS_PAUSED -> Tone.WARNING;
                    case SUBSCRIPTION_STATUS_PAST_DUE, SUBSCRIPTION_STATUS_FAILED -> Tone.BAD;
                    default -> Tone.NEUTRAL;
                });
    }

    public static Text badge(Invoice invoice) {
        if (invoice.getOverdue()) {
            return Text.badge("Overdue", Tone.BAD);
        }
        if (invoice.getStatus() == InvoiceStatus.INVOICE_STATUS_OPEN
                && invoice.getAmountPaid() > invoice.getAmountRefunded()) {
            return Text.badge("Partly paid", Tone.WARNING);
        }
        if (invoice.getStatus() == InvoiceStatus.INVOICE_STATUS_PAID
                && invoice.getTotal() > 0
                && invoice.getAmountCredited() == invoice.getTotal()) {
            return Text.badge("Credited", Tone.NEUTRAL);
        }
        if (invoice.getStatus() == InvoiceStatus.INVOICE_STATUS_PAID && invoice.getAmountRefunded() > 0) {
            return Text.badge(
                    invoice.getAmountRefunded() < invoice.getAmountPaid() ? "Partly refunded" : "Refunded",
                    Tone.NEUTRAL);
        }
        return Text.badge(
                of(invoice.getStatus()),
                switch (invoice.getStatus()) {
                    case INVOICE_STATUS_PAID -> Tone.GOOD;
                    case INVOICE_STATUS_OPEN -> Tone.WARNING;
                    case INVOICE_STATUS_UNCOLLECTIBLE -> Tone.BAD;
                    default -> Tone.NEUTRAL;
                });
    }

    public static Text badge(boolean active, String otherwise) {
        return active ? Text.badge("Active", Tone.GOOD) : Text.badge(otherwise, Tone.NEUTRAL);
    }

    public static String name(Customer customer) {
        String name = customer.hasCompany() ? customer.getCompany() : person(customer);
        return name.isEmpty() ? customer.getEmail() : name;
    }

    public static String person(Customer customer) {
        return (customer.getFirstName() + " " + customer.getLastName()).strip();
    }

    /** A document's number, with a sign before it unless the merchant has a prefix. */
    public static String number(String documentNumber) {
        return documentNumber.matches("\\d*") ? "#" + documentNumber : documentNumber;
    }

    /** The name, with the address below it. */
    public static Text customer(Customer customer) {
        String name = name(customer);
        return Text.of(name).over(name.equals(customer.getEmail()) ? "" : customer.getEmail());
    }

    /** The name, with the address, email and tax id below it. */
    public static Text party(Party party) {
        List<String> lines = Stream.of(
                        List.of(party.getName(), party.getContactName()),
                        party.getAddressLinesList(),
                        List.of(party.getEmail(), party.getTaxId()))
                .flatMap(List::stream)
                .filter(line -> !line.isBlank())
                .toList();
        return lines.isEmpty()
                ? Text.of("")
                : Text.of(lines.get(0)).over(String.join("\n", lines.subList(1, lines.size())));
    }

    public static String card(String brand, String lastFour) {
        return (brand.isEmpty() ? "Card" : sentence(brand)) + (lastFour.isEmpty() ? "" : " •••• " + lastFour);
    }

    public static String card(PaymentMethod card) {
        return card(card.getCardBrand(), card.getCardLastFour());
    }

    /** Such as "04/2031"; empty if the gateway gave none. */
    public static String expiry(PaymentMethod card) {
        return card.hasCardExpYear()
                ? String.format(Locale.ROOT, "%02d/%d", card.getCardExpMonth(), card.getCardExpYear())
                : "";
    }

    public static String price(long amount, String currency, BillingCycle cycle) {
        String unit = of(cycle.getInterval()).toLowerCase(Locale.ROOT);
        String period = cycle.getIntervalCount() == 1 ? unit : plural(cycle.getIntervalCount(), unit);
        return Amounts.money(amount, currency) + " / "
                + period.replaceFirst("^12 months", "year").replaceFirst("^7 days", "week");
    }

    public static String price(Plan plan) {
        return price(plan.getAmount(), plan.getCurrency(), plan.getBillingCycle());
    }

    public static String plural(long count, String noun) {
        return Amounts.count(count) + " " + noun + (count == 1 ? "" : "s");
    }
}
