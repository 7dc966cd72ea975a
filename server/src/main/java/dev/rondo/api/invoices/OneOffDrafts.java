package dev.rondo.api.invoices;

import dev.rondo.api.catalog.TaxTermsFields;
import dev.rondo.billing.invoicing.Draft;
import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.invoicing.PaymentTerms;
import dev.rondo.billing.money.Money;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.tax.TaxTerms;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.v1.CreateInvoiceRequest;
import dev.rondo.wire.ApiException;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Reads a request for a one-off invoice. */
final class OneOffDrafts {
    private static final BigDecimal MAX = BigDecimal.valueOf(Money.MAX);

    private OneOffDrafts() {}

    static Draft read(CreateInvoiceRequest request, Instant now) {
        List<Line> lines = new ArrayList<>();
        for (CreateInvoiceRequest.Line given : request.getLinesList()) {
            String path = "lines[" + lines.size() + "].";
            BigDecimal quantity = given.hasQuantity() ? Inputs.decimal(given.getQuantity()) : BigDecimal.ONE;
            BigDecimal unitAmount = Inputs.decimal(given.getUnitAmount());
            if (quantity.signum() == 0) {
                throw ApiException.invalid(path + "quantity", "must be above 0");
            }
            BigDecimal exact = quantity.multiply(unitAmount);
            if (exact.add(BigDecimal.valueOf(Line.total(lines))).compareTo(MAX) > 0) {
                throw ApiException.invalid(
                        path + "unit_amount", "would bring the invoice above the largest amount, " + Money.MAX);
            }
            lines.add(Line.of(
                            Line.Type.ONE_OFF,
                            given.getDescription(),
                            null,
                            quantity,
                            Money.round(exact),
                            new Period(now, now))
                    .withUnitPrice(unitAmount)
                    .withTaxTerms(TaxTermsFields.read(
                            Inputs.ifSet(given.hasTaxCode(), given.getTaxCode()),
                            request.getTaxBehavior(),
                            TaxTerms.DEFAULT)));
        }
        return Draft.oneOff(
                Inputs.currency(request.getCurrency()),
                List.copyOf(lines),
                Terms.read(request, PaymentTerms.AUTOMATIC),
                now);
    }
}
