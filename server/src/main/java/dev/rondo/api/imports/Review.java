package dev.rondo.api.imports;

import dev.rondo.api.catalog.Plans;
import dev.rondo.db.Transaction;
import dev.rondo.gateways.Gateways;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.subscriptions.Subscriptions;
import dev.rondo.v1.ImportRow;
import dev.rondo.v1.ImportSubscriptionsResponse;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Sorts a batch into rows that are new, rows that were imported before, and problems. It writes nothing. */
final class Review {
    private static final String DERIVED = "import:";

    private final Transaction transaction;
    private final Merchant merchant;
    private final CustomerMatcher owners;
    private final Map<String, Optional<Plans.Offer>> offers = new HashMap<>();
    private final List<CheckedRow> arrivals = new ArrayList<>();
    private final ImportSubscriptionsResponse.Builder summary = ImportSubscriptionsResponse.newBuilder();

    /** The customer's email, by external id, of what is stored. */
    private final Map<String, String> imported = new HashMap<>();

    private final Set<String> idsInBatch = new HashSet<>();

    /** The derived id of every subscription in sight, whether or not it goes by that id. */
    private final Set<String> subscribed = new HashSet<>();

    Review(Transaction transaction, Merchant merchant, Gateways gateways, List<ImportRow> rows) {
        this.transaction = transaction;
        this.merchant = merchant;
        this.owners = new CustomerMatcher(transaction, merchant, rows);
        List<Identity> identities = rows.stream().map(this::identify).toList();
        findStored(identities);
        for (int index = 0; index < rows.size(); index++) {
            int at = index;
            ImportRow row = rows.get(index);
            var check = new RowCheck(
                    row,
                    merchant,
                    (column, message) -> summary.addProblemsBuilder()
                            .setIndex(at)
                            .setColumn(column)
                            .setMessage(message));
            Identity identity = identities.get(index);
            if (isNew(identity, check)) {
                check.arrival(identity.id(), offer(row).orElse(null), gateways).ifPresent(arrivals::add);
            }
        }
    }

    Merchant merchant() {
        return merchant;
    }

    CustomerMatcher owners() {
        return owners;
    }

    List<CheckedRow> arrivals() {
        return arrivals;
    }

    ImportSubscriptionsResponse summary() {
        return summary.setImported(arrivals.size()).build();
    }

    /**
     * How a row is recognised. The derived id leaves out the card, date and amount, which a later export of the same
     * subscription may have changed.
     */
    private record Identity(String email, String given, String derived) {
        String id() {
            return given.isEmpty() ? derived : given;
        }
    }

    private Identity identify(ImportRow row) {
        String email = CustomerMatcher.key(row.getEmail());
        String plan = offer(row).map(offer -> offer.plan().id().toString()).orElse(row.getPlanCode());
        return new Identity(email, row.getExternalId(), derivedId(email, plan));
    }

    private static String derivedId(String email, String planId) {
        byte[] hash = Encryption.sha256(email + " " + planId);
        return DERIVED + HexFormat.of().formatHex(hash, 0, 16);
    }

    private Optional<Plans.Offer> offer(ImportRow row) {
        return offers.computeIfAbsent(row.getPlanCode(), code -> Plans.byCode(transaction, merchant.id(), code));
    }

    private void findStored(List<Identity> identities) {
        Set<String> ids = new HashSet<>();
        Set<String> withoutId = new HashSet<>();
        for (Identity identity : identities) {
            ids.add(identity.id());
            if (owners.exists(identity.email())) {
                ids.add(identity.derived());
                if (identity.given().isEmpty()) {
                    withoutId.add(identity.email());
                }
            }
        }
        Subscriptions.imported(transaction, merchant.id(), ids)
                .forEach(found -> imported.put(found.getKey(), CustomerMatcher.key(found.getValue())));
        owners.forEachRunningPlan(withoutId, (email, planId) -> subscribed.add(derivedId(email, planId.toString())));
    }

    /** Whatever might be a second copy of a subscription is refused, since it would be charged twice. */
    private boolean isNew(Identity identity, RowCheck check) {
        boolean named = !identity.given().isEmpty();
        boolean samePlanAgain = !subscribed.add(identity.derived());
        String storedFor = imported.get(identity.id());
        if (!idsInBatch.add(identity.id()) && named) {
            check.report("external_id", "is also that of an earlier row");
        } else if (storedFor != null) {
            if (named && !storedFor.equals(identity.email())) {
                check.report("external_id", "already belongs to a subscription of a customer with another email");
            } else {
                summary.setAlreadyImported(summary.getAlreadyImported() + 1);
            }
            return false;
        } else if (!named && samePlanAgain) {
            check.report("external_id", "is needed, because this email already has a subscription to this plan");
        } else if (named && (imported.containsKey(identity.derived()) || idsInBatch.contains(identity.derived()))) {
            check.report(
                    "external_id",
                    "is new, but this email and plan came before without one. Remove the row if it is that subscription");
        }
        return true;
    }
}
