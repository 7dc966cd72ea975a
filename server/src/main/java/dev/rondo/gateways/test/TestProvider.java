package dev.rondo.gateways.test;

import dev.rondo.db.Database;
import dev.rondo.gateways.Gateway;
import dev.rondo.gateways.GatewayProvider;
import dev.rondo.store.links.Links;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.wire.ApiException;
import java.time.InstantSource;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gives each merchant its account at the test gateway. All of them write through one journal. */
public final class TestProvider implements GatewayProvider {
    private final TestGatewayJournal journal;

    private final Database database;
    private final Links links;
    private final InstantSource realTime;

    public TestProvider(Database database, Links links, InstantSource realTime) {
        this.database = database;
        this.links = links;
        this.realTime = realTime;
        this.journal = new TestGatewayJournal(database);
    }

    @Override
    public Gateway account(Merchant merchant, boolean urgent) {
        return new TestGateway(merchant, journal, database, links, realTime);
    }

    @Override
    public void checkSecret(@Nullable String secret, boolean live, List<String> paidCharges) {
        if (live) {
            throw ApiException.invalid(
                    "gateway", "must be a real one for a live merchant: {\"type\":\"stripe\",\"secret_key\":…}");
        }
        if (secret != null) {
            throw ApiException.invalid("gateway.secret_key", "is not used by the test gateway");
        }
    }

    @Override
    public void close() {
        journal.close();
    }
}
