package dev.rondo.app;

import dev.rondo.api.checkout.CheckoutService;
import dev.rondo.api.checkout.Checkouts;
import dev.rondo.api.checkout.PayService;
import dev.rondo.api.customers.OwnCards;
import dev.rondo.api.customers.OwnDetails;
import dev.rondo.api.customers.Vies;
import dev.rondo.api.disputes.DisputeService;
import dev.rondo.api.emails.EmailService;
import dev.rondo.api.invoices.InvoicePageService;
import dev.rondo.api.news.NewsReader;
import dev.rondo.api.portal.CustomerLinkService;
import dev.rondo.api.portal.PortalService;
import dev.rondo.api.requests.CancellationRequestService;
import dev.rondo.api.requests.Requests;
import dev.rondo.api.requests.StorefrontService;
import dev.rondo.api.settings.SettingsService;
import dev.rondo.db.Database;
import dev.rondo.delivery.mail.Letters;
import dev.rondo.delivery.mail.MailReader;
import dev.rondo.delivery.mail.Postman;
import dev.rondo.delivery.mail.Smtp;
import dev.rondo.engine.Bookkeeper;
import dev.rondo.engine.ChargeNews;
import dev.rondo.engine.Charger;
import dev.rondo.engine.Commands;
import dev.rondo.engine.PagePayments;
import dev.rondo.engine.Workers;
import dev.rondo.gateways.Gateways;
import dev.rondo.gateways.test.TestPageService;
import dev.rondo.platform.rpc.CardTesting;
import dev.rondo.platform.rpc.Service;
import dev.rondo.platform.rpc.Writes;
import dev.rondo.platform.threads.Background;
import dev.rondo.store.events.EventLog;
import dev.rondo.store.links.Links;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The services and background work that face subscribers and hear from gateways, wired by hand. */
final class SubscriberSide {
    final List<Service> services;
    final List<Background> background = new ArrayList<>();

    private final Charger charger;
    private final PagePayments pagePayments;
    private final Workers workers;
    private final NewsReader news;
    private final Requests requests;
    private final MailReader mail;

    /** What it needs of the rest of the node. */
    record Engine(
            Writes writes,
            EventLog events,
            Bookkeeper keeper,
            Charger charger,
            Workers workers,
            Commands commands,
            PagePayments pagePayments) {}

    SubscriberSide(
            Config config,
            Database database,
            Merchants merchants,
            Gateways gateways,
            Links links,
            Engine engine,
            @Nullable Vies vies) {
        Writes writes = engine.writes();
        Commands commands = engine.commands();
        charger = engine.charger();
        pagePayments = engine.pagePayments();
        workers = engine.workers();
        var cards = new OwnCards(database, merchants, gateways, commands);
        var details = new OwnDetails(database, merchants, vies);
        var cardTesting = new CardTesting();
        var checkouts = new Checkouts(
                database, merchants, gateways, links, engine.events(), engine.keeper(), charger, pagePayments, cards);
        news = new NewsReader(
                database,
                merchants,
                gateways,
                new ChargeNews(database, engine.keeper()),
                cards,
                config.encryption(),
                config.realTime());
        var wording = new MailWording(database);
        var letters = new Letters(wording, links, config.realTime());
        requests = new Requests(database, merchants, commands, letters, links);
        mail = new MailReader(database, merchants, engine.keeper(), links, letters);

        background.addAll(
                List.of(checkouts.chore(), pagePayments.chore(), cards.chore(), requests.chore(), mail.chore()));
        background.addAll(news.chores());
        Smtp smtp = config.smtp();
        if (smtp != null) {
            background.add(new Postman(database, merchants, links, wording, wording, smtp, config.realTime()).chore());
        }
        services = List.of(
                new CheckoutService(database, writes, merchants, links, engine.keeper()),
                new CustomerLinkService(database, writes, merchants, commands, links),
                new CancellationRequestService(database, writes),
                new EmailService(database, merchants, links, wording),
                new DisputeService(database, writes, merchants, gateways, news),
                new StorefrontService(database, merchants, links),
                new PayService(database, merchants, links, checkouts, details, cardTesting),
                new InvoicePageService(database, merchants, gateways, commands, pagePayments, links, cardTesting),
                new PortalService(database, merchants, commands, links, cards, details, cardTesting),
                new TestPageService(database, merchants, links, config.realTime()));
    }

    /** What a test clock's move waits for, so that its reply means that all of it has happened. */
    SettingsService.ClockWork clockWork() {
        return new SettingsService.ClockWork() {
            @Override
            public void before(UUID merchantId) {
                requests.catchUp(merchantId);
                mail.catchUp(merchantId);
            }

            @Override
            public void after(Merchant merchant) {
                pagePayments.catchUp(merchant);
                charger.askAfterTransfers(merchant);
                workers.finishDueWork(merchant);
                news.catchUp(merchant);
                mail.catchUp(merchant.id());
            }
        };
    }
}
