package dev.rondo.app;

import dev.rondo.api.attention.AttentionService;
import dev.rondo.api.audit.AuditService;
import dev.rondo.api.audit.Settlements;
import dev.rondo.api.catalog.CatalogService;
import dev.rondo.api.catalog.PlanService;
import dev.rondo.api.compat.ManageRpc;
import dev.rondo.api.customers.CreditService;
import dev.rondo.api.customers.CustomerService;
import dev.rondo.api.customers.Vies;
import dev.rondo.api.events.EventService;
import dev.rondo.api.events.EventViews;
import dev.rondo.api.imports.ImportService;
import dev.rondo.api.invoices.CreditNoteService;
import dev.rondo.api.invoices.InvoiceService;
import dev.rondo.api.invoices.JournalService;
import dev.rondo.api.merchants.ApiKeyService;
import dev.rondo.api.merchants.MerchantService;
import dev.rondo.api.merchants.SessionService;
import dev.rondo.api.overview.OverviewService;
import dev.rondo.api.settings.SettingsService;
import dev.rondo.api.settings.SubscriberSettings;
import dev.rondo.api.subscriptions.ChargeService;
import dev.rondo.api.subscriptions.SubscriptionService;
import dev.rondo.api.tax.TaxService;
import dev.rondo.api.usage.UsageService;
import dev.rondo.api.webhooks.WebhookService;
import dev.rondo.billing.Lists;
import dev.rondo.db.Database;
import dev.rondo.delivery.streams.Retention;
import dev.rondo.delivery.streams.Streams;
import dev.rondo.delivery.webhooks.Destinations;
import dev.rondo.delivery.webhooks.Dispatcher;
import dev.rondo.engine.Bookkeeper;
import dev.rondo.engine.Charger;
import dev.rondo.engine.Commands;
import dev.rondo.engine.Detachments;
import dev.rondo.engine.DueWork;
import dev.rondo.engine.PagePayments;
import dev.rondo.engine.Workers;
import dev.rondo.gateways.Gateways;
import dev.rondo.gateways.stripe.StripeProvider;
import dev.rondo.gateways.test.TestProvider;
import dev.rondo.json.JsonWriter;
import dev.rondo.json.Style;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.platform.rpc.Admission;
import dev.rondo.platform.rpc.ExpiredRecords;
import dev.rondo.platform.rpc.Service;
import dev.rondo.platform.rpc.Writes;
import dev.rondo.platform.threads.Background;
import dev.rondo.store.events.EventLog;
import dev.rondo.store.links.Links;
import dev.rondo.store.links.PortalTokens;
import dev.rondo.store.mail.EmailRows;
import dev.rondo.store.merchants.Keys;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.merchants.Sessions;
import dev.rondo.store.streams.EventPruning;
import dev.rondo.store.subscribers.CheckoutRows;
import dev.rondo.store.webhooks.Deliveries;
import dev.rondo.v1.Event;
import java.time.InstantSource;
import java.util.List;

/** The services and background work of one node, wired by hand. */
final class Assembly {
    private static final int CONNECTIONS = 20;

    final Database database;
    final Merchants merchants;
    final Gateways gateways;
    final Links links;
    final Admission admission;
    final List<Service> services;

    /** Started once the ports are open, and closed when the node begins to stop, while calls still drain. */
    final List<Background> background;

    Assembly(Config config) {
        InstantSource realTime = config.realTime();
        Encryption encryption = config.encryption();
        database = new Database("rondo", config.database(), CONNECTIONS);
        var writes = new Writes(database, encryption, realTime);
        merchants = new Merchants(realTime);
        links = new Links(database, merchants);
        var keys = new Keys(database, merchants);
        var sessions = new Sessions(database, realTime);
        admission = new Admission(
                secret -> sessions.find(secret).or(() -> keys.find(secret)),
                links::read,
                config.adminToken(),
                config.rateLimit());

        var events = new EventLog();
        var streams = new Streams(database, events, sessions);
        var destinations = new Destinations(config.allowPrivateWebhooks());
        var dispatcher = new Dispatcher(database, encryption, realTime, destinations, Assembly::webhookBody);
        var retention = new Retention(
                database,
                realTime,
                List.of(
                        EventPruning::prune,
                        Deliveries::prune,
                        EmailRows::prune,
                        CheckoutRows::prune,
                        PortalTokens::prune));
        events.onAppend(dispatcher::wake);

        gateways = new Gateways(
                new TestProvider(database, links, realTime),
                new StripeProvider(encryption, realTime, config.stripeApiBase(), config.stripeRateLimit()));
        var keeper = new Bookkeeper(gateways, events, EventViews::of, realTime);
        var dueWork = new DueWork(database, merchants, keeper, gateways, realTime);
        var charger = new Charger(database, keeper, gateways, realTime);
        var workers = new Workers(dueWork, charger);
        var pagePayments = new PagePayments(database, merchants, keeper, charger, gateways);
        var commands = new Commands(database, writes, merchants, keeper, dueWork, charger, pagePayments);
        Vies vies = config.viesUrl() == null ? null : new Vies(config.viesUrl(), Vies.TIMEOUT);
        var subscribers = new SubscriberSide(
                config,
                database,
                merchants,
                gateways,
                links,
                new SubscriberSide.Engine(writes, events, keeper, charger, workers, commands, pagePayments),
                vies);
        var detachments = new Detachments(database, merchants, gateways);

        background = Lists.join(
                subscribers.background,
                List.of(new ExpiredRecords(database, realTime), workers, streams, dispatcher, retention, detachments));
        List<Service> ofMerchants = List.of(
                new SubscriptionService(
                        database, merchants, commands, streams, new ManageRpc(database, commands)::route),
                new PlanService(database),
                new CatalogService(database, writes, merchants, gateways),
                new CustomerService(database, writes, merchants, gateways, commands, detachments, vies),
                new InvoiceService(database, merchants, commands),
                new CreditNoteService(database, merchants, commands),
                new TaxService(database, writes, merchants),
                new CreditService(database, commands),
                new ChargeService(commands),
                new JournalService(database, merchants),
                new UsageService(writes, merchants, commands),
                new EventService(database),
                new WebhookService(database, writes, encryption, realTime, destinations),
                new ImportService(database, writes, merchants, gateways, keeper),
                new OverviewService(database, merchants),
                new AttentionService(database, writes, merchants, gateways),
                new SettingsService(
                        database,
                        writes,
                        merchants,
                        new SubscriberSettings(links, encryption, config.smtp() != null),
                        subscribers.clockWork()),
                new SessionService(sessions, keys),
                new ApiKeyService(database, writes, merchants, keys, config.rateLimit()),
                new MerchantService(database, writes, merchants, keys, encryption, gateways),
                new AuditService(database, writes, merchants, gateways, new Settlements(keeper, charger, realTime)));
        services = Lists.join(ofMerchants, subscribers.services);
    }

    private static byte[] webhookBody(Event event, Keys.Style style) {
        return JsonWriter.bytes(event, style == Keys.Style.EPD ? Style.EPD : Style.PREFIXED);
    }
}
