package dev.rondo.api.catalog;

import dev.rondo.billing.tax.TaxTerms;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.PlanRecord;
import dev.rondo.gateways.Gateways;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.rpc.Changes;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.store.catalog.PlanRows;
import dev.rondo.store.catalog.PlanTerms;
import dev.rondo.store.catalog.PlanTerms.Fee;
import dev.rondo.store.catalog.PlanTerms.Item;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.v1.CreatePlanRequest;
import dev.rondo.v1.Plan;
import dev.rondo.v1.PricingTier;
import dev.rondo.v1.Product;
import dev.rondo.v1.UpdatePlanRequest;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.Currencies;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Creates and edits plans. */
final class PlanEditor {
    /** A generated code is cut to this length, which leaves room for a suffix such as -2 in a code's 100 characters. */
    private static final int LONGEST_STEM = 90;

    private final Gateways gateways;

    PlanEditor(Gateways gateways) {
        this.gateways = gateways;
    }

    Plan create(Transaction transaction, Merchant merchant, CreatePlanRequest request) {
        var row = new PlanRecord();
        row.setMerchantId(merchant.id());
        row.setId(NewIds.next());
        row.setCode(request.hasPlanCode() ? request.getPlanCode() : freeCode(transaction, merchant, request.getName()));
        row.setName(request.getName());
        row.setDescription(Inputs.ifSet(request.hasDescription(), request.getDescription()));
        row.setAmount(request.getAmount());
        row.setActive(!request.hasActive() || request.getActive());
        row.setCreatedAt(merchant.now());
        var terms = new PlanTerms(
                newCurrency(merchant, request.getCurrency()),
                request.getOneTimeAmount(),
                Cadences.read(request.getBillingCycle()),
                request.getBillingCycles(),
                request.getTrialDays(),
                Plans.cancels(request.getTrialEndWithoutCard(), false),
                TaxTermsFields.read(
                        Inputs.ifSet(request.hasTaxCode(), request.getTaxCode()),
                        request.getTaxBehavior(),
                        TaxTerms.DEFAULT),
                Components.read(request.getComponentsList()),
                items(request.getProductsList()),
                fees(request.getPricingTiersList(), request.getAmount(), request.getOneTimeAmount()));
        row.setUpdatedAt(merchant.now());
        if (!PlanRows.insert(transaction, row, terms)) {
            throw codeTaken();
        }
        return Plans.view(row);
    }

    Plan update(Transaction transaction, Merchant merchant, UpdatePlanRequest request) {
        var changes = new Changes(
                request,
                request.getUpdateMask(),
                "description",
                "one_time_amount",
                "billing_cycles",
                "trial_days",
                "trial_end_without_card",
                "tax_behavior",
                "tax_code",
                "products",
                "pricing_tiers",
                "components");
        PlanRecord row = PlanRows.lock(transaction, merchant.id(), Inputs.id(request.getId(), "plan", "id"))
                .orElseThrow(() -> ApiException.notFound("plan", "id"));
        PlanTerms old = PlanRows.terms(row);
        long amount = request.hasAmount() ? request.getAmount() : row.getAmount();
        long setupFee = request.hasOneTimeAmount() || changes.clears("one_time_amount")
                ? request.getOneTimeAmount()
                : old.setupFee();
        boolean newFees = request.getPricingTiersCount() > 0
                || changes.clears("pricing_tiers")
                || amount != row.getAmount()
                || setupFee != old.setupFee();
        var terms = new PlanTerms(
                request.hasCurrency() && !request.getCurrency().equalsIgnoreCase(old.currency())
                        ? newCurrency(merchant, request.getCurrency())
                        : old.currency(),
                setupFee,
                request.hasBillingCycle() ? Cadences.read(request.getBillingCycle()) : old.cadence(),
                request.hasBillingCycles() || changes.clears("billing_cycles")
                        ? request.getBillingCycles()
                        : old.cycles(),
                request.hasTrialDays() || changes.clears("trial_days") ? request.getTrialDays() : old.trialDays(),
                Plans.cancels(
                        request.getTrialEndWithoutCard(),
                        old.trialCancelsWithoutCard() && !changes.clears("trial_end_without_card")),
                TaxTermsFields.read(
                        Inputs.ifSet(request.hasTaxCode(), request.getTaxCode()),
                        request.getTaxBehavior(),
                        new TaxTerms(
                                (changes.clears("tax_code") ? TaxTerms.DEFAULT : old.taxTerms()).code(),
                                old.taxTerms().inclusive() && !changes.clears("tax_behavior"))),
                request.getComponentsCount() > 0 || changes.clears("components")
                        ? Components.read(request.getComponentsList())
                        : old.components(),
                request.getProductsCount() > 0 || changes.clears("products")
                        ? items(request.getProductsList())
                        : old.products(),
                newFees ? fees(request.getPricingTiersList(), amount, setupFee) : old.fees());
        row.setAmount(amount);
        row.setName(request.hasName() ? request.getName() : row.getName());
        row.setCode(request.hasPlanCode() ? request.getPlanCode() : row.getCode());
        row.setActive(request.hasActive() ? request.getActive() : row.getActive());
        row.setDescription(
                changes.of("description", request.hasDescription(), request.getDescription(), row.getDescription()));
        row.setUpdatedAt(merchant.now());
        if (!PlanRows.update(transaction, row, terms)) {
            throw codeTaken();
        }
        return Plans.view(row);
    }

    /** A plan keeps a currency that has since been withdrawn, but can't be given one. */
    private String newCurrency(Merchant merchant, String code) {
        String currency = Inputs.currency(code);
        if (!Currencies.isCurrent(currency)) {
            throw ApiException.invalid("currency", "must be a currency that people pay in today, such as usd");
        }
        if (!gateways.of(merchant).takes(currency)) {
            throw ApiException.invalid("currency", "is not one that this merchant's gateway charges in");
        }
        return currency;
    }

    private static ApiException codeTaken() {
        return ApiException.invalid("plan_code", "is already the code of another plan");
    }

    /** "Premium Monthly" becomes premium-monthly, or premium-monthly-2 if that is taken. */
    private static String freeCode(Transaction transaction, Merchant merchant, String name) {
        String slug = name.toLowerCase(Locale.ROOT)
                .replaceAll("[^\\p{L}\\p{N}]+", "-")
                .replaceFirst("^(.{" + LONGEST_STEM + "}).+", "$1")
                .replaceAll("^-|-$", "");
        String stem = slug.isEmpty() ? "plan" : slug;
        return Stream.concat(Stream.of(stem), IntStream.iterate(2, n -> n + 1).mapToObj(n -> stem + '-' + n))
                .filter(code -> Plans.byCode(transaction, merchant.id(), code).isEmpty())
                .findFirst()
                .orElseThrow();
    }

    private static List<Item> items(List<Product> products) {
        return products.stream()
                .map(product -> new Item(
                        product.getName(),
                        product.hasQuantity() ? product.getQuantity() : 1,
                        Inputs.ifSet(product.hasSku(), product.getSku())))
                .toList();
    }

    /** Reads pricing tiers, which must add up to the plan's two amounts. */
    private static List<Fee> fees(List<PricingTier> tiers, long amount, long setupFee) {
        List<Fee> fees = tiers.stream()
                .map(tier ->
                        new Fee(tier.getName(), tier.getAmount(), tier.getType() == PricingTier.Type.TYPE_ONE_TIME))
                .toList();
        long once = fees.stream().filter(Fee::oneTime).mapToLong(Fee::amount).sum();
        long recurring = fees.stream().mapToLong(Fee::amount).sum() - once;
        if (!fees.isEmpty() && (recurring != amount || once != setupFee)) {
            throw ApiException.invalid(
                    "pricing_tiers",
                    "add up to %d recurring and %d one-time, but amount is %d and one_time_amount is %d"
                            .formatted(recurring, once, amount, setupFee));
        }
        return fees;
    }
}
