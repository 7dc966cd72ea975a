package dev.rondo.api.merchants;

import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.MerchantRecord;
import dev.rondo.gateways.Gateways;
import dev.rondo.platform.EnumWords;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.platform.rpc.Admission;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.EnumBridge;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.platform.rpc.Writes;
import dev.rondo.store.merchants.Keys;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.MerchantRows;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.news.Feeds;
import dev.rondo.store.receivables.Attempts;
import dev.rondo.v1.ApiKey;
import dev.rondo.v1.CreateMerchantApiKeyRequest;
import dev.rondo.v1.CreateMerchantRequest;
import dev.rondo.v1.Gateway;
import dev.rondo.v1.GetMerchantRequest;
import dev.rondo.v1.ListApiKeysResponse;
import dev.rondo.v1.ListMerchantApiKeysRequest;
import dev.rondo.v1.ListMerchantsRequest;
import dev.rondo.v1.ListMerchantsResponse;
import dev.rondo.v1.MerchantMode;
import dev.rondo.v1.MerchantServiceGrpc;
import dev.rondo.v1.RevokeMerchantApiKeyRequest;
import dev.rondo.v1.UpdateMerchantRequest;
import dev.rondo.wire.ApiException;
import java.time.ZoneId;
import java.util.List;

/** The operator's view of merchants and their keys. */
public final class MerchantService implements Service {

    private static final EnumBridge<Merchant.GatewayType, Gateway.Type> GATEWAYS =
            new EnumBridge<>(Merchant.GatewayType.class, Gateway.Type.class);

    private final Database database;
    private final Writes writes;
    private final Merchants merchants;
    private final KeyEditor keys;
    private final Encryption encryption;
    private final Gateways gateways;

    public MerchantService(
            Database database,
            Writes writes,
            Merchants merchants,
            Keys keys,
            Encryption encryption,
            Gateways gateways) {
        this.database = database;
        this.writes = writes;
        this.merchants = merchants;
        this.keys = new KeyEditor(keys);
        this.encryption = encryption;
        this.gateways = gateways;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return MerchantServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(
                MerchantServiceGrpc.getCreateMerchantMethod(),
                (caller, request) ->
                        writes.<dev.rondo.v1.Merchant>replay(caller).orElseGet(() -> create(caller, request)));
        routes.add(MerchantServiceGrpc.getListMerchantsMethod(), (caller, request) -> list(request));
        routes.add(MerchantServiceGrpc.getGetMerchantMethod(), (caller, request) -> get(request));
        routes.add(
                MerchantServiceGrpc.getUpdateMerchantMethod(),
                (caller, request) ->
                        writes.<dev.rondo.v1.Merchant>replay(caller).orElseGet(() -> update(caller, request)));
        routes.add(MerchantServiceGrpc.getCreateMerchantApiKeyMethod(), this::createApiKey);
        routes.add(MerchantServiceGrpc.getListMerchantApiKeysMethod(), (caller, request) -> listApiKeys(request));
        routes.add(MerchantServiceGrpc.getRevokeMerchantApiKeyMethod(), this::revokeApiKey);
    }

    private dev.rondo.v1.Merchant create(Caller caller, CreateMerchantRequest request) {
        boolean live = request.getMode() == MerchantMode.MERCHANT_MODE_LIVE;
        if (live && request.hasClock()) {
            throw ApiException.invalid("clock", "is only for test merchants; a live one follows real time");
        }
        var row = new MerchantRecord();
        row.setId(NewIds.next());
        row.setName(request.getName());
        row.setLive(live);
        row.setTimezone(request.hasTimezone() ? zone(request.getTimezone()) : "UTC");
        row.setApiVersion(Admission.API_VERSION);
        row.setClock(Inputs.ifSet(request.hasClock(), Inputs.instant(request.getClock())));
        row.setCreatedAt(merchants.realNow());
        checkSecret(request.getGateway(), live, List.of());
        setGateway(row, request.getGateway());
        return writes.commit(caller, transaction -> {
            MerchantRows.insert(transaction, row);
            if (typeOf(request.getGateway()) != Merchant.GatewayType.TEST) {
                Feeds.begin(transaction, row.getId(), merchants.realNow());
            }
            ApiKey key = keys.create(
                    transaction, row.getId(), Keys.Style.EPD.newSecret(live), Keys.SCOPES, null, null, null);
            return view(row).toBuilder().setApiKey(key.getSecret()).build();
        });
    }

    private ListMerchantsResponse list(ListMerchantsRequest request) {
        var page = database.autoCommit(transaction -> MerchantRows.list(transaction, request));
        return ListMerchantsResponse.newBuilder()
                .addAllData(page.map(MerchantService::view))
                .setHasMore(page.hasMore())
                .setCursors(page.cursors())
                .build();
    }

    private dev.rondo.v1.Merchant get(GetMerchantRequest request) {
        return view(database.autoCommit(transaction -> row(transaction, request.getId(), "id")));
    }

    private dev.rondo.v1.Merchant update(Caller caller, UpdateMerchantRequest request) {
        if (request.hasGateway()) {
            MerchantRecord row = database.autoCommit(transaction -> row(transaction, request.getId(), "id"));
            if (request.getGateway().getType() != view(row).getGateway().getType()) {
                throw ApiException.invalid(
                        "gateway.type", "can't change, since the merchant's cards are held by " + row.getGateway());
            }
            checkSecret(
                    request.getGateway(),
                    row.getLive(),
                    database.autoCommit(transaction -> Attempts.latestPaid(transaction, row.getId())));
        }
        return writes.commit(caller, transaction -> {
            MerchantRecord row = row(transaction, request.getId(), "id");
            MerchantRows.update(transaction, row, edited -> edit(edited, request));
            return view(row);
        });
    }

    private void edit(MerchantRecord row, UpdateMerchantRequest request) {
        row.setName(request.hasName() ? request.getName() : row.getName());
        if (request.hasGateway()) {
            setGateway(row, request.getGateway());
        }
    }

    private ApiKey createApiKey(Caller caller, CreateMerchantApiKeyRequest request) {
        Keys.Style style = KeyEditor.STYLES.read(
                request.getStyle(), request.hasSecret() ? Keys.Style.of(request.getSecret()) : Keys.Style.EPD);
        if (request.hasSecret() && style != Keys.Style.of(request.getSecret())) {
            throw ApiException.invalid("style", "is decided by the secret's prefix; leave it out");
        }
        return writes.commit(caller, transaction -> {
            MerchantRecord merchant = row(transaction, request.getMerchantId(), "merchant_id");
            return keys.create(
                    transaction,
                    merchant.getId(),
                    request.hasSecret() ? request.getSecret() : style.newSecret(merchant.getLive()),
                    request.getScopesCount() == 0 ? Keys.SCOPES : request.getScopesList(),
                    Inputs.ifSet(request.hasRateLimit(), request.getRateLimit()),
                    Inputs.ifSet(request.hasName(), request.getName()),
                    null);
        });
    }

    private ListApiKeysResponse listApiKeys(ListMerchantApiKeysRequest request) {
        return database.autoCommit(transaction -> keys.list(
                transaction,
                row(transaction, request.getMerchantId(), "merchant_id").getId(),
                request));
    }

    private ApiKey revokeApiKey(Caller caller, RevokeMerchantApiKeyRequest request) {
        return writes.commit(
                caller,
                transaction -> keys.revoke(
                        transaction,
                        row(transaction, request.getMerchantId(), "merchant_id").getId(),
                        request.getId()));
    }

    private void checkSecret(Gateway gateway, boolean live, List<String> paidCharges) {
        gateways.checkSecret(
                typeOf(gateway), Inputs.ifSet(gateway.hasSecretKey(), gateway.getSecretKey()), live, paidCharges);
    }

    private void setGateway(MerchantRecord row, Gateway gateway) {
        row.setGateway(EnumWords.word(typeOf(gateway)));
        if (gateway.hasSecretKey()) {
            row.setGatewaySecret(encryption.sealText(gateway.getSecretKey()));
        }
    }

    private static Merchant.GatewayType typeOf(Gateway gateway) {
        return GATEWAYS.read(gateway.getType(), Merchant.GatewayType.TEST);
    }

    private static String zone(String name) {
        if (!ZoneId.getAvailableZoneIds().contains(name)) {
            throw ApiException.invalid("timezone", "must be an IANA zone, such as Europe/Paris");
        }
        return name;
    }

    private static MerchantRecord row(Transaction transaction, String id, String field) {
        return Merchants.row(transaction, Inputs.id(id, "merchant", field), field);
    }

    private static dev.rondo.v1.Merchant view(MerchantRecord row) {
        var merchant = dev.rondo.v1.Merchant.newBuilder()
                .setId(row.getId().toString())
                .setName(row.getName())
                .setMode(row.getLive() ? MerchantMode.MERCHANT_MODE_LIVE : MerchantMode.MERCHANT_MODE_TEST)
                .setTimezone(row.getTimezone())
                .setGateway(Gateway.newBuilder()
                        .setType(GATEWAYS.write(EnumWords.constant(row.getGateway(), Merchant.GatewayType.class))))
                .setApiVersion(row.getApiVersion())
                .setCreatedAt(Replies.time(row.getCreatedAt()));
        Replies.setTime(merchant::setClock, row.getClock());
        return merchant.build();
    }
}
