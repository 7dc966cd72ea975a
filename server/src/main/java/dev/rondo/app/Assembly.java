package dev.rondo.app;

import com.linecorp.armeria.server.ServerBuilder;
import dev.rondo.accounts.Accounts;
import dev.rondo.catalog.CatalogService;
import dev.rondo.catalog.PlanService;
import dev.rondo.customers.CustomerService;
import dev.rondo.db.Database;
import dev.rondo.engine.Charger;
import dev.rondo.engine.Commands;
import dev.rondo.engine.DueWork;
import dev.rondo.engine.Workers;
import dev.rondo.events.EventLog;
import dev.rondo.gateways.Gateways;
import dev.rondo.invoices.InvoiceService;
import dev.rondo.merchants.KeyService;
import dev.rondo.merchants.Keys;
import dev.rondo.merchants.MerchantService;
import dev.rondo.merchants.Merchants;
import dev.rondo.rpc.Service;
import dev.rondo.rpc.Writes;
import dev.rondo.settings.SettingsService;
import dev.rondo.subscriptions.SubscriptionService;
import dev.rondo.usage.UsageService;
import io.grpc.Channel;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;

/** The parts of one node, wired by hand. */
final class Assembly {
    private static final int CONNECTIONS = 20;

    final Config config;
    final Database database;
    final Writes writes;
    final Merchants merchants;
    final Keys keys;
    final Gateways gateways;
    final EventLog events = new EventLog();
    final Accounts accounts;
    final Workers workers;
    final Commands commands;
    final List<Service> services = new ArrayList<>();

    /** Run once the ports are open. */
    final List<Runnable> onStart = new ArrayList<>();

    /** Closed when the node begins to stop, while calls still drain. */
    final List<AutoCloseable> background = new ArrayList<>();

    /** Add pages to the HTTP server, as clients of the in-process channel. */
    final List<BiConsumer<ServerBuilder, Channel>> pages = new ArrayList<>();

    Assembly(Config config) {
        this.config = config;
        database = new Database("rondo", config.database(), CONNECTIONS);
        writes = new Writes(database, config.encryption(), config.realTime());
        merchants = new Merchants(config.realTime());
        keys = new Keys(database, merchants);
        gateways = PaymentWiring.gateways(config, database);
        accounts = new Accounts(gateways, events, config.realTime());
        var dueWork = new DueWork(database, merchants, accounts, gateways, config.realTime());
        var charger = new Charger(database, accounts, gateways, config.realTime());
        workers = new Workers(dueWork, charger);
        commands = new Commands(database, writes, merchants, accounts, dueWork, charger);
        onStart.add(workers::start);
        background.add(workers);

        services.addAll(List.of(
                new SubscriptionService(database, merchants, commands, EventWiring.wire(this)),
                new PlanService(database),
                new CatalogService(database, writes, merchants),
                new CustomerService(database, writes, merchants, gateways, accounts::switchCard),
                new InvoiceService(database, merchants, commands),
                new UsageService(writes, merchants, commands),
                new SettingsService(database, writes, merchants, workers),
                new KeyService(database, writes, merchants, keys, config.rateLimit()),
                new MerchantService(database, writes, merchants, keys, config.encryption())));
        PaymentWiring.wire(this);
        TransferWiring.wire(this);
        DashboardWiring.wire(this);
    }
}
