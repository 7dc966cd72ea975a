package dev.rondo.api.catalog;

import static dev.rondo.db.schema.Tables.PLAN;
import static java.util.Objects.requireNonNullElse;

import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.PlanRecord;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.Stored;
import dev.rondo.platform.rpc.Changes;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.v1.CreatePlanRequest;
import dev.rondo.v1.Plan;
import dev.rondo.v1.UpdatePlanRequest;
import dev.rondo.wire.ApiException;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jooq.exception.IntegrityConstraintViolationException;

/** Creates and edits plans. */
final class PlanEditor {
    /** Leaves room for a number within the 100 characters of a code. */
    private static final int LONGEST_STEM = 90;

    private PlanEditor() {}

    static Plan create(Transaction transaction, Merchant merchant, CreatePlanRequest request) {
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
                Inputs.currency(request.getCurrency()),
                request.getOneTimeAmount(),
                Cadences.read(request.getBillingCycle()),
                request.getBillingCycles(),
                request.getTrialDays(),
                Components.read(request.getComponentsList()),
                PlanTerms.items(request.getProductsList()),
                PlanTerms.fees(request.getPricingTiersList(), request.getAmount(), request.getOneTimeAmount()));
        return save(row, terms, merchant, transaction.sql()::executeInsert);
    }

    static Plan update(Transaction transaction, Merchant merchant, UpdatePlanRequest request) {
        var changes = new Changes(
                request,
                request.getUpdateMask(),
                "description",
                "one_time_amount",
                "billing_cycles",
                "trial_days",
                "products",
                "pricing_tiers",
                "components");
        PlanRecord row = transaction
                .sql()
                .selectFrom(PLAN)
                .where(PLAN.MERCHANT_ID.eq(merchant.id()), PLAN.ID.eq(Inputs.id(request.getId(), "plan", "id")))
                .forNoKeyUpdate()
                .fetchOptional()
                .orElseThrow(() -> ApiException.notFound("plan", "id"));
        PlanTerms old = Plans.terms(row);
        long amount = request.hasAmount() ? request.getAmount() : row.getAmount();
        long setupFee = request.hasOneTimeAmount() || changes.clears("one_time_amount")
                ? request.getOneTimeAmount()
                : old.setupFee();
        boolean newFees = request.getPricingTiersCount() > 0
                || changes.clears("pricing_tiers")
                || amount != row.getAmount()
                || setupFee != old.setupFee();
        var terms = new PlanTerms(
                request.hasCurrency() ? Inputs.currency(request.getCurrency()) : old.currency(),
                setupFee,
                request.hasBillingCycle() ? Cadences.read(request.getBillingCycle()) : old.cadence(),
                request.hasBillingCycles() || changes.clears("billing_cycles")
                        ? request.getBillingCycles()
                        : old.cycles(),
                request.hasTrialDays() || changes.clears("trial_days") ? request.getTrialDays() : old.trialDays(),
                request.getComponentsCount() > 0 || changes.clears("components")
                        ? Components.read(request.getComponentsList())
                        : old.components(),
                request.getProductsCount() > 0 || changes.clears("products")
                        ? PlanTerms.items(request.getProductsList())
                        : old.products(),
                newFees ? PlanTerms.fees(request.getPricingTiersList(), amount, setupFee) : old.fees());
        row.setAmount(amount);
        row.setName(request.hasName() ? request.getName() : row.getName());
        row.setCode(request.hasPlanCode() ? request.getPlanCode() : row.getCode());
        row.setActive(request.hasActive() ? request.getActive() : row.getActive());
        row.setDescription(
                changes.of("description", request.hasDescription(), request.getDescription(), row.getDescription()));
        return save(row, terms, merchant, transaction.sql()::executeUpdate);
    }

    private static Plan save(PlanRecord row, PlanTerms terms, Merchant merchant, Consumer<PlanRecord> write) {
        row.setTerms(Stored.json(terms));
        row.setUpdatedAt(merchant.now());
        row.setSearchText(String.join("\n", row.getName(), row.getCode(), requireNonNullElse(row.getDescription(), ""))
                .toLowerCase(Locale.ROOT));
        try {
            write.accept(row);
        } catch (IntegrityConstraintViolationException e) {
            throw ApiException.invalid("plan_code", "is already the code of another plan");
        }
        return Plans.view(row);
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
}
