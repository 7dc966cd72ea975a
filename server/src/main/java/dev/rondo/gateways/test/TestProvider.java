package dev.rondo.gateways.test;

import dev.rondo.db.Database;
import dev.rondo.gateways.Gateway;
import dev.rondo.gateways.GatewayProvider;
import dev.rondo.store.merchants.Merchant;

/** Gives each merchant its account at the test gateway. All of them write through one journal. */
public final class TestProvider implements GatewayProvider {
    private final TestGatewayJournal journal;

    public TestProvider(Database database) {
        this.journal = new TestGatewayJournal(database);
    }

    @Override
    public Gateway account(Merchant merchant, boolean urgent) {
        return new TestGateway(merchant.id(), journal);
    }

    @Override
    public void close() {
        journal.close();
    }
}
