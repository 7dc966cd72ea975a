package dev.rondo.api.imports;

import dev.rondo.billing.subscriptions.Signup;
import dev.rondo.billing.subscriptions.Subscription;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.engine.Bookkeeper;
import dev.rondo.engine.BooksBatch;
import dev.rondo.gateways.Gateways;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.platform.rpc.Writes;
import dev.rondo.store.customers.Customers;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.v1.ImportServiceGrpc;
import dev.rondo.v1.ImportSubscriptionsRequest;
import dev.rondo.v1.ImportSubscriptionsResponse;
import dev.rondo.v1.ImportSubscriptionsResponse.Problem;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.ApiException.FieldError;
import java.util.List;

/** Checks and imports rows, a batch at a time. */
public final class ImportService implements Service {
    /** An error travels in gRPC's trailers, which are small. A dry run lists every problem. */
    private static final int PROBLEMS_IN_AN_ERROR = 10;

    private final Database database;
    private final Writes writes;
    private final Merchants merchants;
    private final Gateways gateways;
    private final Bookkeeper keeper;

    public ImportService(Database database, Writes writes, Merchants merchants, Gateways gateways, Bookkeeper keeper) {
        this.database = database;
        this.writes = writes;
        this.merchants = merchants;
        this.gateways = gateways;
        this.keeper = keeper;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return ImportServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(ImportServiceGrpc.getImportSubscriptionsMethod(), this::importSubscriptions);
    }

    private ImportSubscriptionsResponse importSubscriptions(Caller caller, ImportSubscriptionsRequest request) {
        caller.require("customers:write");
        if (request.getDryRun()) {
            return database.autoCommit(
                    transaction -> review(transaction, caller, request).summary());
        }
        return writes.commit(caller, transaction -> {
            Customers.awaitOtherImports(transaction, caller.merchantId());
            Review review = review(transaction, caller, request);
            ImportSubscriptionsResponse summary = review.summary();
            if (summary.getProblemsCount() > 0) {
                throw refusal(summary.getProblemsList());
            }
            store(transaction, review);
            return summary;
        });
    }

    private Review review(Transaction transaction, Caller caller, ImportSubscriptionsRequest request) {
        Merchant merchant = merchants.get(transaction, caller.merchantId());
        return new Review(transaction, merchant, gateways, request.getRowsList());
    }

    private void store(Transaction transaction, Review review) {
        Merchant merchant = review.merchant();
        CustomerMatcher owners = review.owners();
        List<CheckedRow> arrivals = review.arrivals();
        var drafts = arrivals.stream()
                .map(arrival -> arrival.draft(owners.cardOf(arrival), merchant))
                .toList();
        BooksBatch batch = keeper.create(transaction, merchant, owners.save(drafts));
        for (int i = 0; i < drafts.size(); i++) {
            CheckedRow arrival = arrivals.get(i);
            Subscription draft = drafts.get(i);
            batch.change(
                    draft.customerId(),
                    merchant.now(),
                    books -> books.change(
                            draft.id(),
                            it -> Signup.takeOver(it, arrival.status(), arrival.nextBilling(), merchant.now())));
        }
        batch.save();
        keeper.followFirstCards(transaction, merchant, owners.givenFirstCard());
    }

    private static ApiException refusal(List<Problem> problems) {
        return ApiException.invalid(problems.stream()
                .limit(PROBLEMS_IN_AN_ERROR)
                .map(problem -> new FieldError(
                        "rows[%d].%s".formatted(problem.getIndex(), problem.getColumn()),
                        "invalid_value",
                        problem.getMessage()))
                .toList());
    }
}
