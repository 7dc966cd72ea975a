package dev.rondo.gateways;

import dev.rondo.db.Database;
import dev.rondo.merchants.Merchant;

/** Finds a merchant's gateway. */
public final class Gateways implements AutoCloseable {
    private final TestGatewayJournal testJournal;

    public Gateways(Database database) {
        this.testJournal = new TestGatewayJournal(database);
    }

    public Gateway of(Merchant merchant) {
        return new TestGateway(merchant.id(), testJournal);
    }

    @Override
    public void close() {
        testJournal.close();
    }
}
