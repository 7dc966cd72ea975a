package dev.rondo.api.imports;

import dev.rondo.accounts.AccountBatch;
import dev.rondo.accounts.Accounts;
import dev.rondo.billing.Signup;
import dev.rondo.db.Database;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.gateways.Gateways;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.platform.rpc.Writes;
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

    /** Emails are not unique, so only taking turns keeps two imports from creating one customer twice. */
    private static final Prepared TAKE_TURNS = new Prepared("select pg_advisory_xact_lock(hashtextextended(?, 0))");

    private final Database database;
    private final Writes writes;
    private final Merchants merchants;
    private final Gateways gateways;
    private final Accounts accounts;

    public ImportService(Database database, Writes writes, Merchants merchants, Gateways gateways, Accounts accounts) {
        this.database = database;
        this.writes = writes;
        this.merchants = merchants;
        this.gateways = gateways;
        this.accounts = accounts;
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
            transaction.fetch(TAKE_TURNS, row -> true, "import " + caller.merchantId());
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
        AccountBatch batch = accounts.create(transaction, merchant, drafts, owners.save());
        for (int i = 0; i < drafts.size(); i++) {
            CheckedRow arrival = arrivals.get(i);
            batch.change(
                    drafts.get(i).id(),
                    draft -> Signup.takeOver(draft, arrival.status(), arrival.nextBilling(), merchant.now()));
        }
        batch.save();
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
