package dev.rondo.api.catalog;

import dev.rondo.billing.pricing.Plan;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.PlanRecord;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.store.catalog.PlanRows;
import dev.rondo.store.catalog.PlanTerms;
import dev.rondo.v1.PricingTier;
import dev.rondo.v1.TrialEndWithoutCard;
import dev.rondo.wire.ApiException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Finds plans, for subscribing to them and for showing them. */
public final class Plans {

    /** A plan as it is on sale today, with the defaults that it gives a new subscription. */
    public record Offer(Plan plan, boolean active, int trialDays, boolean trialCancelsWithoutCard) {}

    private Plans() {}

    /** The plan that a request names by id or by code; empty if it names none. */
    public static Optional<Offer> named(
            Transaction transaction, UUID merchantId, @Nullable String id, @Nullable String code) {
        if (id != null && code != null) {
            throw ApiException.invalid("plan_code", "can't be given together with plan_id");
        }
        if (code != null) {
            return Optional.of(byCode(transaction, merchantId, code)
                    .orElseThrow(() -> ApiException.notFound("plan", "plan_code")));
        }
        return Optional.ofNullable(id).map(text -> offer(row(transaction, merchantId, text, "plan_id")));
    }

    public static Optional<Offer> byCode(Transaction transaction, UUID merchantId, String code) {
        return PlanRows.byCode(transaction, merchantId, code).map(Plans::offer);
    }

    public static ApiException inactive(Plan plan, String field) {
        return ApiException.unusable(
                "plan_inactive", field, "Plan " + plan.code() + " is archived. Choose an active plan.");
    }

    /** Whether a trial that ends with no way to pay is canceled; {@code otherwise} if the request doesn't say. */
    public static boolean cancels(TrialEndWithoutCard given, boolean otherwise) {
        return given == TrialEndWithoutCard.TRIAL_END_WITHOUT_CARD_UNSPECIFIED ? otherwise : given == trialEnd(true);
    }

    public static TrialEndWithoutCard trialEnd(boolean cancels) {
        return cancels
                ? TrialEndWithoutCard.TRIAL_END_WITHOUT_CARD_CANCEL
                : TrialEndWithoutCard.TRIAL_END_WITHOUT_CARD_DUN;
    }

    public static Map<UUID, dev.rondo.v1.Plan> views(Transaction transaction, UUID merchantId, Collection<UUID> ids) {
        return PlanRows.byIds(transaction, merchantId, ids).stream()
                .collect(Collectors.toMap(PlanRecord::getId, Plans::view));
    }

    static PlanRecord row(Transaction transaction, UUID merchantId, String id, String field) {
        return PlanRows.byIds(transaction, merchantId, List.of(Inputs.id(id, "plan", field))).stream()
                .findFirst()
                .orElseThrow(() -> ApiException.notFound("plan", field));
    }

    static dev.rondo.v1.Plan view(PlanRecord row) {
        PlanTerms terms = PlanRows.terms(row);
        var plan = dev.rondo.v1.Plan.newBuilder()
                .setId(row.getId().toString())
                .setName(row.getName())
                .setPlanCode(row.getCode())
                .setAmount(row.getAmount())
                .setOneTimeAmount(terms.setupFee())
                .setCurrency(terms.currency())
                .setBillingCycle(Cadences.write(terms.cadence()))
                .setBillingCycles(terms.cycles())
                .setActive(row.getActive())
                .setTrialDays(terms.trialDays())
                .setTrialEndWithoutCard(trialEnd(terms.trialCancelsWithoutCard()))
                .setTaxBehavior(TaxTermsFields.behavior(terms.taxTerms().inclusive()))
                .setTaxCode(terms.taxTerms().code())
                .addAllComponents(
                        terms.components().stream().map(Components::write).toList())
                .setCreatedAt(Replies.time(row.getCreatedAt()))
                .setUpdatedAt(Replies.time(row.getUpdatedAt()));
        Replies.set(plan::setDescription, row.getDescription());
        for (PlanTerms.Item item : terms.products()) {
            var product = plan.addProductsBuilder().setName(item.name()).setQuantity(item.quantity());
            Replies.set(product::setSku, item.sku());
        }
        for (PlanTerms.Fee fee : terms.feesOrDerived(row.getAmount())) {
            plan.addPricingTiersBuilder()
                    .setName(fee.name())
                    .setAmount(fee.amount())
                    .setType(fee.oneTime() ? PricingTier.Type.TYPE_ONE_TIME : PricingTier.Type.TYPE_RECURRING);
        }
        return plan.build();
    }

    private static Offer offer(PlanRecord row) {
        PlanTerms terms = PlanRows.terms(row);
        var plan = new Plan(
                row.getId(),
                row.getCode(),
                row.getName(),
                terms.currency(),
                row.getAmount(),
                terms.setupFee(),
                terms.cadence(),
                terms.components(),
                terms.cycles(),
                terms.taxTerms());
        return new Offer(plan, row.getActive(), terms.trialDays(), terms.trialCancelsWithoutCard());
    }
}
