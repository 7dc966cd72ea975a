package dev.rondo.api.news;

import dev.rondo.api.customers.OwnCards;
import dev.rondo.db.Database;
import dev.rondo.db.schema.tables.records.GatewayFeedRecord;
import dev.rondo.db.schema.tables.records.GatewayHintRecord;
import dev.rondo.db.schema.tables.records.PaymentMethodRecord;
import dev.rondo.engine.Backoff;
import dev.rondo.engine.ChargeNews;
import dev.rondo.gateways.GatewayNews;
import dev.rondo.gateways.Gateways;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.platform.threads.Background;
import dev.rondo.platform.threads.Chore;
import dev.rondo.store.Rows;
import dev.rondo.store.customers.Cards;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.news.Feeds;
import dev.rondo.store.news.Hint;
import dev.rondo.store.news.Hints;
import dev.rondo.store.subscribers.CardPageRows;
import dev.rondo.v1.ReceiveGatewayEventRequest;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.Ids;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks gateways for their events, and follows the hints in them. */
public final class NewsReader {
    private static final Logger LOG = LoggerFactory.getLogger(NewsReader.class);

    /** Stripe allows a live account with few payments 10,000 reads a month. */
    private static final Duration LIVE_POLL = Duration.ofMinutes(10);

    private static final Duration TEST_POLL = Duration.ofSeconds(30);

    /** An event may be listed some time after its own, and the gateway's clock may be behind this one. */
    private static final Duration OVERLAP = Duration.ofMinutes(5);

    private static final Duration AFTER_FAILURE = Duration.ofMinutes(1);
    private static final Duration CLOCK_WAITS = Duration.ofSeconds(3);

    private final Database database;
    private final Merchants merchants;
    private final Gateways gateways;
    private final ChargeNews charges;
    private final OwnCards cards;
    private final Encryption encryption;
    private final InstantSource realTime;

    public NewsReader(
            Database database,
            Merchants merchants,
            Gateways gateways,
            ChargeNews charges,
            OwnCards cards,
            Encryption encryption,
            InstantSource realTime) {
        this.database = database;
        this.merchants = merchants;
        this.gateways = gateways;
        this.charges = charges;
        this.cards = cards;
        this.encryption = encryption;
        this.realTime = realTime;
    }

    public List<Background> chores() {
        return List.of(
                new Chore(
                        "gateway-events",
                        4,
                        () -> database.autoCommit(
                                transaction -> Feeds.CHECKS.merchantsWithSome(transaction, realTime.instant())),
                        this::poll),
                new Chore(
                        "gateway-hints",
                        4,
                        () -> database.autoCommit(
                                transaction -> Hints.CHECKS.merchantsWithSome(transaction, realTime.instant())),
                        this::followNext));
    }

    /** Follows all of a test merchant's hints before it returns, and waits a little for those that a worker has in hand. */
    public void catchUp(Merchant merchant) {
        database.transaction(transaction -> {
            Hints.wakeAll(transaction, merchant.id(), realTime.instant());
            return merchant;
        });
        var backoff = new Backoff();
        while (backoff.lasted().compareTo(CLOCK_WAITS) < 0) {
            boolean inHand = database.autoCommit(transaction -> Hints.anyInHand(transaction, merchant.id()));
            if (!followNext(merchant.id())) {
                if (!inHand) {
                    return;
                }
                backoff.pause();
            }
        }
    }

    /** A merchant that is unknown, or has set no secret, is refused as a wrong signature is. */
    public void receive(ReceiveGatewayEventRequest request) {
        GatewayFeedRecord feed = Ids.parse(request.getMerchantId())
                .flatMap(id -> database.autoCommit(transaction -> Feeds.of(transaction, id)))
                .filter(it -> it.getWebhookSecret() != null)
                .orElseThrow(() -> new ApiException(
                        io.grpc.Status.Code.UNAUTHENTICATED,
                        "invalid_signature",
                        "No webhook secret is set for this address."));
        Merchant merchant = merchants.get(database, feed.getMerchantId());
        store(
                merchant,
                gateways
                        .of(merchant)
                        .news()
                        .readWebhook(
                                request.getBody(), request.getSignature(), encryption.openText(feed.getWebhookSecret()))
                        .stream()
                        .toList());
    }

    private boolean poll(UUID merchantId) {
        Merchant merchant = merchants.get(database, merchantId);
        Instant began = realTime.instant();
        database.transaction(transaction ->
                        Feeds.CHECKS.claim(transaction, merchantId, began, merchant.live() ? LIVE_POLL : TEST_POLL))
                .ifPresent(feed -> {
                    try {
                        gateways.of(merchant).news().poll(feed.getReadFrom(), hints -> store(merchant, hints));
                    } catch (ApiException e) {
                        LOG.warn(
                                "The gateway's events for merchant {} could not be read: {}",
                                merchantId,
                                e.getMessage());
                        return;
                    }
                    if (began.minus(OVERLAP).isAfter(feed.getReadFrom())) {
                        feed.setReadFrom(began.minus(OVERLAP));
                        Rows.save(database, feed);
                    }
                });
        return false;
    }

    private void store(Merchant merchant, List<Hint> hints) {
        for (Hint hint : hints) {
            database.transaction(transaction -> {
                Hints.add(transaction, merchant.id(), hint, realTime.instant());
                return hint;
            });
        }
    }

    private boolean followNext(UUID merchantId) {
        Optional<GatewayHintRecord> claimed =
                database.transaction(transaction -> Hints.claim(transaction, merchantId, realTime.instant()));
        claimed.ifPresent(row -> {
            Optional<Duration> again = tryToFollow(merchants.get(database, merchantId), Hints.read(row));
            database.transaction(transaction -> {
                Hints.release(
                        transaction, row, again.map(realTime.instant()::plus).orElse(null), realTime.instant());
                return row;
            });
        });
        return claimed.isPresent();
    }

    private Optional<Duration> tryToFollow(Merchant merchant, Hint hint) {
        try {
            return follow(merchant, hint, gateways.of(merchant).news());
        } catch (RuntimeException e) {
            LOG.warn(
                    "The gateway's news of {} was not taken in, and will be fetched again: {}",
                    hint.reference(),
                    e.toString());
            return Optional.of(AFTER_FAILURE);
        }
    }

    private Optional<Duration> follow(Merchant merchant, Hint hint, GatewayNews news) {
        switch (hint.kind()) {
            case CHARGE -> {
                return news.charge(hint.reference()).flatMap(charge -> charges.takeIn(merchant, charge));
            }
            case CARD ->
                database.autoCommit(transaction -> Cards.withToken(transaction, merchant.id(), hint.reference()))
                        .forEach(row -> refresh(row, news));
            case ATTEMPT ->
                Ids.parse(hint.reference())
                        .ifPresent(id -> database.autoCommit(transaction -> {
                            CardPageRows.wake(transaction, merchant.id(), id, realTime.instant());
                            return id;
                        }));
        }
        return Optional.empty();
    }

    private void refresh(PaymentMethodRecord row, GatewayNews news) {
        news.card(row.getToken())
                .ifPresentOrElse(
                        card -> database.autoCommit(transaction -> {
                            Cards.refresh(transaction, row, card);
                            return card;
                        }),
                        () -> cards.forget(row.getMerchantId(), row.getCustomerId(), row.getId()));
    }
}
