package dev.rondo.billing.invoicing;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.tax.EuropeanUnion;
import dev.rondo.billing.tax.Rate;
import dev.rondo.billing.tax.TaxTerms;
import dev.rondo.billing.tax.Taxation;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Who sells to whom, and when: all that decides which rates a price gets. */
public record Supply(Seller seller, Party buyer, Instant at) {
    private static final Rate EXEMPT = new Rate("Exempt", BigDecimal.ZERO, Rate.Category.E, null, null, null);
    private static final Rate REVERSE_CHARGE =
            new Rate("Reverse charge", BigDecimal.ZERO, Rate.Category.AE, null, null, null);

    public Taxation taxation(TaxTerms terms) {
        if (seller.taxRates().isEmpty()) {
            return Taxation.NONE;
        }
        Address place = buyer.country() == null ? seller.party().address() : buyer.address();
        String country = place == null ? null : place.country();
        String state = place == null ? null : place.state();
        var due = new Taxation(
                seller.taxRates().stream()
                        .filter(it -> it.appliesTo(terms.code(), country, state, at))
                        .map(it -> it.rate().in(country))
                        .toList(),
                BigDecimal.ZERO);
        return new Taxation(
                relief().map(it -> List.of(it.in(country))).orElse(due.rates()),
                terms.inclusive() ? due.percentage() : BigDecimal.ZERO);
    }

    /** A price on other terms that is worth the same before tax. Only so can prices that hold different taxes be compared. */
    public BigDecimal restate(BigDecimal price, TaxTerms from, TaxTerms to) {
        BigDecimal included = taxation(from).included();
        return included.compareTo(taxation(to).included()) == 0
                ? price
                : taxation(to).priceOf(Taxation.without(included, price));
    }

    /** What takes the place of every rate, for a buyer who pays none to the seller. */
    private Optional<Rate> relief() {
        return switch (buyer.taxStatus()) {
            case EXEMPT -> Optional.of(EXEMPT);
            case REVERSE -> Optional.of(REVERSE_CHARGE);
            case NONE -> betweenBusinessesOfTwoMemberStates() ? Optional.of(REVERSE_CHARGE) : Optional.empty();
        };
    }

    private boolean betweenBusinessesOfTwoMemberStates() {
        String home = seller.party().country();
        return buyer.taxId() != null
                && buyer.taxIdConfirmed()
                && EuropeanUnion.has(home)
                && EuropeanUnion.has(buyer.country())
                && !Objects.equals(home, buyer.country())
                && !buyer.taxId().startsWith("GR".equals(home) ? "EL" : requireNonNull(home));
    }
}
