package dev.rondo.web.dashboard.fragments;

import static dev.rondo.web.kit.view.Field.Kind.SELECT;

import dev.rondo.v1.ListPaymentMethodsRequest;
import dev.rondo.v1.PaymentMethod;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Field;
import dev.rondo.web.kit.view.Field.Option;
import java.time.YearMonth;
import java.util.List;
import java.util.stream.Stream;

/** A customer's payment methods, newest first, as the pages of several subjects show them. */
public record Cards(Visit visit, List<PaymentMethod> all) {
    public static Cards of(Visit visit, String customerId) {
        return new Cards(
                visit,
                visit.rpcs
                        .customers()
                        .listPaymentMethods(ListPaymentMethodsRequest.newBuilder()
                                .setCustomerId(customerId)
                                .setLimit(100)
                                .build())
                        .getDataList());
    }

    /** A choice among them, which begins with the choice of none. */
    public Field choice(String none) {
        return SELECT.field("payment_method_id", "Payment method")
                .hint("Add another on the customer's page.")
                .of(Stream.concat(
                                Stream.of(new Option("", none)),
                                all.stream().map(card -> new Option(card.getId(), label(card))))
                        .toList());
    }

    /** A choice between naming one and following the default. */
    public Field choiceOrDefault() {
        return choice("Whichever is the customer's default"
                + all.stream()
                        .filter(PaymentMethod::getIsDefault)
                        .map(card -> " (now " + Labels.card(card) + ")")
                        .findFirst()
                        .orElse(""));
    }

    /** With its expiry, since a renewed card keeps its number. */
    public String label(PaymentMethod card) {
        return card.hasCardExpYear()
                ? Labels.card(card) + " (" + (expired(card) ? "expired " : "expires ") + Labels.expiry(card) + ")"
                : Labels.card(card);
    }

    public boolean expired(PaymentMethod card) {
        return card.hasCardExpYear()
                && YearMonth.of(card.getCardExpYear(), card.getCardExpMonth())
                        .isBefore(YearMonth.from(visit.dates.local(visit.identity.getNow())));
    }
}
