package dev.rondo.web.dashboard.customers;

import static dev.rondo.web.kit.view.Field.Kind.CHECKBOX;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;
import static dev.rondo.web.kit.view.Table.Column.extra;
import static dev.rondo.web.kit.view.Table.Column.number;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.CreatePaymentMethodRequest;
import dev.rondo.v1.Customer;
import dev.rondo.v1.DeletePaymentMethodRequest;
import dev.rondo.v1.GetPaymentMethodRequest;
import dev.rondo.v1.PaymentMethod;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.UpdateCustomerRequest;
import dev.rondo.web.dashboard.fragments.Arrears;
import dev.rondo.web.dashboard.fragments.Cards;
import dev.rondo.web.dashboard.fragments.CustomerFragments;
import dev.rondo.web.dashboard.fragments.SubscriptionFragments;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Block.Notice;
import dev.rondo.web.kit.view.Block.Section;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;
import dev.rondo.wire.ApiException;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Adding, choosing and removing a customer's payment methods. Each form says first what will be charged, and where. */
final class PaymentMethodPages {
    private static final String WRITE = "customers:write";

    private final Visit visit;
    private final Customer customer;
    private final Cards cards;
    private final Arrears arrears;

    private PaymentMethodPages(Visit visit) {
        this.visit = visit;
        this.customer = CustomerFragments.load(visit, visit.id());
        this.cards = Cards.of(visit, customer.getId());
        this.arrears = Arrears.ofCustomer(visit, customer.getId());
    }

    static void route(Routes routes) {
        routes.add(path("{id}", ""), WRITE, visit -> new PaymentMethodPages(visit).add());
        routes.add(path("{id}", "/{card}/default"), WRITE, visit -> new PaymentMethodPages(visit).makeDefault());
        routes.add(path("{id}", "/{card}/remove"), WRITE, visit -> new PaymentMethodPages(visit).remove());
    }

    static Section section(Visit visit, String customerId) {
        Cards cards = Cards.of(visit, customerId);
        var table = new Table(text("Card"), text("Expires"), number(""), number(""));
        for (PaymentMethod card : cards.all()) {
            String own = path(customerId, "/" + card.getId());
            table.row(
                    Text.of(Labels.card(card)).over("Added " + visit.dates.day(card.getCreatedAt())),
                    cards.expired(card) ? Text.badge("Expired " + Labels.expiry(card), Tone.BAD) : Labels.expiry(card),
                    card.getIsDefault()
                            ? Text.badge("Default", Tone.INFO)
                            : action(visit, "Make default", own + "/default"),
                    action(visit, "Remove", own + "/remove"));
        }
        return new Section(
                "Payment methods",
                visit.ifAllowed(WRITE, new Link("Add payment method", path(customerId, ""))),
                table.or(new Empty("None yet. Without one, this customer can only be invoiced on terms.")));
    }

    private static Text action(Visit visit, String text, String address) {
        return visit.can(WRITE) ? Text.of(text).to(address) : Text.of("");
    }

    private static String path(String customerId, String rest) {
        return Addresses.customer(customerId + "/payment-method" + rest);
    }

    private HttpResponse add() {
        String testTokens = " With the test gateway, card_visa pays and card_visa_declined does not.";
        Form form = visit.form()
                .preset("set_as_default", "true")
                .add(
                        TEXT.field("billing_id", "Gateway token")
                                .needed()
                                .hint("Never a card number." + (visit.identity.getLivemode() ? "" : testTokens)),
                        TEXT.field("gateway_customer_id", "Customer's id at the gateway")
                                .hint("Stripe needs it."),
                        CHECKBOX.field("set_as_default", "Make it the default")
                                .hint("Subscriptions that name no card of their own follow the default."),
                        CHECKBOX.field("update_subscriptions", "Move all of this customer's subscriptions to it"));
        Page page = step("Add payment method");
        arrears.announce(page, "As the default, the new card");
        return form.serve(page, "Add payment method", () -> {
            visit.rpcs
                    .customers()
                    .createPaymentMethod(form.read(CreatePaymentMethodRequest.newBuilder())
                            .setCustomerId(customer.getId())
                            .build());
            return done("Payment method added.");
        });
    }

    private HttpResponse makeDefault() {
        PaymentMethod card = visit.rpcs
                .customers()
                .getPaymentMethod(GetPaymentMethodRequest.newBuilder()
                        .setCustomerId(customer.getId())
                        .setId(visit.request.path("card"))
                        .build());
        String label = cards.label(card);
        Page page = step("Change the default")
                .saying(label + " will pay one-off invoices, and the subscriptions that name no card of their own.");
        arrears.announce(page, "It");
        addSubscriptions(page, subscription -> {
            if (charges(subscription, card)) {
                return "Is on it already";
            }
            return subscription.getFollowsDefaultPaymentMethod()
                    ? "Moves to " + label
                    : underNewDefault(subscription, label);
        });
        return visit.form().serve(page, "Make default", () -> {
            visit.rpcs
                    .customers()
                    .updateCustomer(UpdateCustomerRequest.newBuilder()
                            .setId(customer.getId())
                            .setDefaultPaymentMethodId(card.getId())
                            .build());
            return done("Default changed.");
        });
    }

    private HttpResponse remove() {
        String id = visit.request.path("card");
        Page page = step("Remove payment method");
        Optional<PaymentMethod> card =
                cards.all().stream().filter(each -> each.getId().equals(id)).findFirst();
        // A form that is sent twice finds the card gone, and must still get the first answer.
        if (card.isEmpty() && !visit.request.posts()) {
            throw ApiException.notFound("payment method", "id");
        }
        card.ifPresent(leaving -> explainRemoval(page, leaving));
        return visit.form().destructive().serve(page, "Remove payment method", () -> {
            visit.rpcs
                    .customers()
                    .deletePaymentMethod(DeletePaymentMethodRequest.newBuilder()
                            .setCustomerId(customer.getId())
                            .setId(id)
                            .build());
            return done("Payment method removed.");
        });
    }

    private void explainRemoval(Page page, PaymentMethod leaving) {
        List<PaymentMethod> others =
                cards.all().stream().filter(each -> !each.equals(leaving)).toList();
        Optional<String> nextDefault = others.stream()
                .filter(each -> each.getIsDefault() || leaving.getIsDefault())
                .findFirst()
                .map(cards::label);
        page.saying(cards.label(leaving) + " is removed here and at the gateway. This can't be undone.");
        if (nextDefault.isEmpty()) {
            page.add(new Notice(
                    Tone.WARNING, "It is the customer's only payment method. Charges fail until you add another."));
        } else if (leaving.getIsDefault()) {
            page.add(new Notice(Tone.INFO, nextDefault.get() + " becomes the default."));
            arrears.announce(page, "The new default");
        } else {
            List<String> moved = subscriptions().stream()
                    .filter(subscription -> charges(subscription, leaving))
                    .map(Subscription::getId)
                    .toList();
            arrears.owedBy(moved).announce(page, "The default");
        }
        addSubscriptions(page, subscription -> {
            if (charges(subscription, leaving)) {
                return nextDefault.map(label -> "Moves to " + label).orElse("Is left with no card");
            }
            return nextDefault
                    .filter(label -> leaving.getIsDefault())
                    .map(label -> underNewDefault(subscription, label))
                    .orElse(stays(subscription));
        });
    }

    /** Lists the subscriptions that charge a card, each with what becomes of it. */
    private void addSubscriptions(Page page, Function<Subscription, String> fate) {
        if (!visit.can("subscriptions:read")) {
            page.add(new Empty("Your key can't see which subscriptions this moves, or what they owe."));
            return;
        }
        var table = new Table(text("Subscription"), extra("Status"), text("Afterwards"));
        for (Subscription subscription : subscriptions()) {
            if (!SubscriptionFragments.ended(subscription) && !SubscriptionFragments.onTerms(subscription)) {
                table.row(
                        Text.of(subscription.getPlan().getName())
                                .over(SubscriptionFragments.price(subscription))
                                .to(Addresses.subscription(subscription.getId())),
                        Labels.badge(subscription.getStatus()),
                        fate.apply(subscription));
            }
        }
        page.add(table.or(new Empty("No subscription of this customer charges a card.")));
    }

    private List<Subscription> subscriptions() {
        return visit.can("subscriptions:read") ? CustomerPages.subscriptions(visit, customer.getId()) : List.of();
    }

    private static boolean charges(Subscription subscription, PaymentMethod card) {
        return subscription.getPaymentMethod().getId().equals(card.getId());
    }

    /** What a new default means for a subscription that names a card of its own. */
    private static String underNewDefault(Subscription subscription, String label) {
        return subscription.hasDunning() ? "Moves to " + label + ", if that pays" : stays(subscription);
    }

    private static String stays(Subscription subscription) {
        Subscription.Card card = subscription.getPaymentMethod();
        return "Stays on " + Labels.card(card.getCardBrand(), card.getCardLastFour());
    }

    private Page step(String title) {
        return new Page(title).under(Labels.name(customer), Addresses.customer(customer.getId()));
    }

    private HttpResponse done(String message) {
        return visit.done(Addresses.customer(customer.getId()), message + arrears.outcome());
    }
}
