package dev.rondo.api.tax;

import static java.util.Objects.requireNonNull;

import dev.rondo.billing.tax.EuropeanUnion;
import dev.rondo.billing.tax.TaxRate;
import dev.rondo.billing.tax.TaxTerms;
import dev.rondo.billing.tax.Taxed;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.TaxRateRecord;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.rpc.Changes;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.TaxRateRows;
import dev.rondo.v1.CreateEuTaxRatesRequest;
import dev.rondo.v1.CreateTaxRateRequest;
import dev.rondo.v1.UpdateTaxRateRequest;
import dev.rondo.wire.ApiException;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Stream;

/** Changes a merchant's tax rates within one transaction. */
final class TaxRateEditor {
    private static final int MOST = 1000;
    private static final BigDecimal HUNDRED = BigDecimal.valueOf(100);
    private static final List<String> UNTAXED = List.of("z", "e", "g", "o");
    private static final Set<String> COUNTRIES = Set.of(Locale.getISOCountries());

    private final Transaction transaction;
    private final Merchant merchant;
    private final List<TaxRateRecord> rows;

    TaxRateEditor(Transaction transaction, Merchant merchant) {
        this.transaction = transaction;
        this.merchant = merchant;
        TaxRateRows.beginChange(transaction, merchant.id());
        this.rows = new ArrayList<>(TaxRateRows.all(transaction, merchant.id()));
    }

    TaxRateRecord create(CreateTaxRateRequest request) {
        TaxRateRecord row = blank(request.getName().strip(), Inputs.decimal(request.getPercentage()));
        row.setCountry(request.hasCountry() ? country(request.getCountry()) : null);
        row.setState(Inputs.ifSet(request.hasState(), request.getState().strip()));
        row.setTaxCode(request.hasTaxCode() ? request.getTaxCode() : row.getTaxCode());
        row.setCategory(request.hasCategory() ? request.getCategory().toLowerCase(Locale.ROOT) : row.getCategory());
        row.setExemptionReason(Inputs.ifSet(request.hasExemptionReason(), request.getExemptionReason()));
        row.setStartsAt(request.hasStartsAt() ? instant(request.getStartsAt(), "starts_at") : null);
        row.setEndsAt(request.hasEndsAt() ? instant(request.getEndsAt(), "ends_at") : null);
        add(row);
        return row;
    }

    List<TaxRateRecord> createForEu(CreateEuTaxRatesRequest request) {
        String home = merchant.seller().party().country();
        boolean atHome = request.getScheme() == CreateEuTaxRatesRequest.Scheme.SCHEME_HOME;
        if (atHome && !EuropeanUnion.has(home)) {
            throw ApiException.invalid(
                    "scheme",
                    "can be home only for a business in the EU. Set business.address.country in the settings first");
        }
        List<TaxRateRecord> added = new ArrayList<>();
        for (String country : new TreeSet<>(EuropeanUnion.STANDARD_RATES.keySet())) {
            TaxRateRecord row = blank("VAT", requireNonNull(EuropeanUnion.STANDARD_RATES.get(atHome ? home : country)));
            row.setCountry(country);
            row.setStartsAt(request.hasStartsAt() ? instant(request.getStartsAt(), "starts_at") : null);
            if (overlapping(row).findAny().isEmpty()) {
                add(row);
                added.add(row);
            }
        }
        return added;
    }

    TaxRateRecord update(UpdateTaxRateRequest request) {
        var changes = new Changes(request, request.getUpdateMask(), "starts_at", "ends_at", "exemption_reason");
        TaxRateRecord row = find(transaction, merchant.id(), request.getId());
        row.setName(request.hasName() ? request.getName().strip() : row.getName());
        if (request.hasPercentage()) {
            BigDecimal percentage = Inputs.decimal(request.getPercentage());
            row.setCategory(
                    percentage.signum() == row.getPercentage().signum()
                            ? row.getCategory()
                            : usualCategory(percentage));
            row.setPercentage(percentage);
        }
        row.setStartsAt(
                request.hasStartsAt()
                        ? instant(request.getStartsAt(), "starts_at")
                        : changes.clears("starts_at") ? null : row.getStartsAt());
        row.setEndsAt(
                request.hasEndsAt()
                        ? instant(request.getEndsAt(), "ends_at")
                        : changes.clears("ends_at") ? null : row.getEndsAt());
        row.setExemptionReason(changes.of(
                "exemption_reason",
                request.hasExemptionReason(),
                request.getExemptionReason(),
                row.getExemptionReason()));
        check(row);
        TaxRateRows.update(transaction, row);
        return row;
    }

    TaxRateRecord delete(String id) {
        TaxRateRecord row = find(transaction, merchant.id(), id);
        TaxRateRows.delete(transaction, row);
        return row;
    }

    static TaxRateRecord find(Transaction transaction, UUID merchantId, String id) {
        return TaxRateRows.find(transaction, merchantId, Inputs.id(id, "tax rate", "id"))
                .orElseThrow(() -> ApiException.notFound("tax rate", "id"));
    }

    static String country(String text) {
        String code = text.strip().toUpperCase(Locale.ROOT);
        if (!COUNTRIES.contains(code)) {
            throw ApiException.invalid("country", "must be an ISO 3166-1 code of two letters, such as DE");
        }
        return code;
    }

    private TaxRateRecord blank(String name, BigDecimal percentage) {
        return new TaxRateRecord(
                merchant.id(),
                NewIds.next(),
                name,
                percentage,
                usualCategory(percentage),
                null,
                null,
                null,
                TaxTerms.DEFAULT.code(),
                null,
                null,
                merchant.now());
    }

    private void add(TaxRateRecord row) {
        if (rows.size() >= MOST) {
            throw ApiException.invalid(
                    "name",
                    "would be one more than the " + MOST
                            + " tax rates that a merchant can have. Delete those that have ended");
        }
        check(row);
        TaxRateRows.insert(transaction, row);
        rows.add(row);
    }

    private void check(TaxRateRecord row) {
        BigDecimal percentage = row.getPercentage();
        if (percentage.compareTo(HUNDRED) > 0 || percentage.scale() > Taxed.DECIMALS) {
            throw ApiException.invalid(
                    "percentage", "must be from 0 to 100, with at most " + Taxed.DECIMALS + " decimals");
        }
        if (row.getState() != null && row.getCountry() == null) {
            throw ApiException.invalid("country", "is required with a state");
        }
        if (row.getStartsAt() != null
                && row.getEndsAt() != null
                && !row.getEndsAt().isAfter(row.getStartsAt())) {
            throw ApiException.invalid("ends_at", "must come after starts_at");
        }
        checkCategory(row);
        // Rates add up, so a change of rate whose old one was not ended would tax every invoice twice.
        overlapping(row)
                .filter(other -> other.getName().equalsIgnoreCase(row.getName()))
                .findFirst()
                .ifPresent(other -> {
                    throw ApiException.invalid(
                            "starts_at",
                            "would have it charged on top of the rate of the same name, %s%%. End that one first, or give this one another name"
                                    .formatted(Inputs.decimalText(other.getPercentage())));
                });
    }

    private static void checkCategory(TaxRateRecord row) {
        String category = row.getCategory();
        if (row.getPercentage().signum() > 0 ? !category.equals("s") : !UNTAXED.contains(category)) {
            throw ApiException.invalid("category", "must be S above 0 per cent, and otherwise Z, E, G or O");
        }
        if (category.equals("e") && row.getExemptionReason() == null) {
            throw ApiException.invalid(
                    "exemption_reason", "is required for the category E, since invoices must give it");
        }
        if ((category.equals("s") || category.equals("z")) && row.getExemptionReason() != null) {
            throw ApiException.invalid("exemption_reason", "is only for the categories E, G and O");
        }
    }

    /** The others for the same place and tax code, at the same time. */
    private Stream<TaxRateRecord> overlapping(TaxRateRecord row) {
        TaxRate rate = TaxRateRows.rate(row);
        return rows.stream()
                .filter(other -> !other.getId().equals(row.getId())
                        && TaxRateRows.rate(other).overlaps(rate));
    }

    private Instant instant(String text, String field) {
        return Inputs.dateOrInstant(text, merchant.zone(), field);
    }

    private static String usualCategory(BigDecimal percentage) {
        return percentage.signum() > 0 ? "s" : "z";
    }
}
