package dev.rondo.web.dashboard.fragments;

import static dev.rondo.v1.CollectionMethod.COLLECTION_METHOD_CHARGE_AUTOMATICALLY;
import static dev.rondo.v1.CollectionMethod.COLLECTION_METHOD_SEND_INVOICE;
import static dev.rondo.web.kit.view.Field.Kind.NUMBER;
import static dev.rondo.web.kit.view.Field.Kind.RADIOS;

import dev.rondo.v1.CollectionMethod;
import dev.rondo.v1.Customer;
import dev.rondo.v1.Subscription;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Part;
import java.util.List;

/** The choice between charging a card and sending an invoice on terms, which several requests share. */
public final class CollectionFields {
    private static final String METHOD = "collection_method";
    private static final int USUAL_DAYS = 30;

    /** Holds while the form's choice is to charge a card. */
    public static final Part.Condition CHARGED =
            new Part.Condition(METHOD, List.of(COLLECTION_METHOD_CHARGE_AUTOMATICALLY.name()));

    private CollectionFields() {}

    /** Adds the choice, with {@code initial} chosen. The hint says when a card would be charged. */
    public static void add(Form form, CollectionMethod initial, String chargeHint) {
        add(form, initial, USUAL_DAYS, chargeHint);
    }

    /** Adds the choice, beginning with the subscription's own terms. */
    public static void addFor(Form form, Subscription subscription, String chargeHint) {
        add(
                form,
                subscription.getCollectionMethod(),
                subscription.hasDaysUntilDue() ? subscription.getDaysUntilDue() : USUAL_DAYS,
                chargeHint);
    }

    private static void add(Form form, CollectionMethod initial, int days, String chargeHint) {
        form.preset(METHOD, initial.name())
                .preset("days_until_due", Integer.toString(days))
                .add(
                        RADIOS.field(METHOD, "Payment")
                                .of(
                                        new Option(COLLECTION_METHOD_CHARGE_AUTOMATICALLY, "Charge a card", chargeHint),
                                        new Option(
                                                COLLECTION_METHOD_SEND_INVOICE,
                                                "Invoice on terms",
                                                "The customer pays by a due date, such as by bank transfer, and you record the payment.")),
                        NUMBER.field("days_until_due", "Days until due")
                                .needed()
                                .half()
                                .when(METHOD, COLLECTION_METHOD_SEND_INVOICE));
    }

    /** Adds the choice for something that is sold once. It begins on terms if the customer has no card. */
    public static void addForSale(Form form, Customer customer) {
        boolean card = customer.hasDefaultPaymentMethodId();
        add(
                form,
                card ? COLLECTION_METHOD_CHARGE_AUTOMATICALLY : COLLECTION_METHOD_SEND_INVOICE,
                card ? "The customer's default card is charged now." : "The customer has none yet.");
    }
}
