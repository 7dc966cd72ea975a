package dev.rondo.api.settings;

import com.google.protobuf.ByteString;
import dev.rondo.billing.pricing.ProcessingFee;
import dev.rondo.billing.receivables.DunningPolicy;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.LogoRecord;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Changes;
import dev.rondo.platform.rpc.EnumBridge;
import dev.rondo.platform.rpc.Errors;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.platform.rpc.Writes;
import dev.rondo.store.merchants.Logos;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.MerchantRows;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.v1.AdvanceTestClockRequest;
import dev.rondo.v1.DunningPolicy.OnExhaustion;
import dev.rondo.v1.Logo;
import dev.rondo.v1.Settings;
import dev.rondo.v1.SettingsServiceGrpc;
import dev.rondo.v1.TestClock;
import dev.rondo.v1.UpdateSettingsRequest;
import dev.rondo.wire.ApiException;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Reads and changes settings, and moves the test clock. */
public final class SettingsService implements Service {
    /** What happens around a move of a test clock. */
    public interface ClockWork {
        /** Finishes what was asked for at the old time. */
        void before(UUID merchantId);

        /** Returns when all that fell due is done. */
        void after(Merchant merchant);
    }

    /** Each holds a thread until all that fell due is done. */
    private static final int CLOCK_MOVES_AT_ONCE = 16;

    private static final BigDecimal MAX_FEE_PERCENTAGE = BigDecimal.valueOf(50);
    private static final String FIXED_FEES = "processing_fee.fixed_by_currency";
    private static final String[] CLEARABLE = Stream.concat(
                    Stream.of(
                            "address",
                            "dunning",
                            "dunning.retry_days",
                            "processing_fee",
                            FIXED_FEES,
                            FIXED_FEES + ".*"),
                    Stream.concat(Profiles.CLEARABLE.stream(), SubscriberSettings.CLEARABLE.stream()))
            .toArray(String[]::new);
    private static final EnumBridge<DunningPolicy.OnExhaustion, OnExhaustion> ON_EXHAUSTION =
            new EnumBridge<>(DunningPolicy.OnExhaustion.class, OnExhaustion.class);

    private final Database database;
    private final Writes writes;
    private final Merchants merchants;
    private final SubscriberSettings subscribers;
    private final ClockWork clockWork;
    private final Map<UUID, Semaphore> clockMoves = new ConcurrentHashMap<>();

    public SettingsService(
            Database database,
            Writes writes,
            Merchants merchants,
            SubscriberSettings subscribers,
            ClockWork clockWork) {
        this.database = database;
        this.writes = writes;
        this.merchants = merchants;
        this.subscribers = subscribers;
        this.clockWork = clockWork;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return SettingsServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(
                SettingsServiceGrpc.getGetSettingsMethod(),
                (caller, request) -> database.autoCommit(
                        transaction -> view(transaction, merchants.get(transaction, caller.merchantId()))));
        routes.add(SettingsServiceGrpc.getUpdateSettingsMethod(), this::update);
        routes.add(SettingsServiceGrpc.getGetLogoMethod(), (caller, request) -> logo(merchant(caller)));
        routes.add(SettingsServiceGrpc.getGetTestClockMethod(), (caller, request) -> clock(merchant(caller)));
        routes.add(SettingsServiceGrpc.getAdvanceTestClockMethod(), this::advance);
    }

    private Settings update(Caller caller, UpdateSettingsRequest request) {
        var changes = new Changes(request, request.getUpdateMask(), CLEARABLE);
        LogoUpload logo = request.hasLogo() ? LogoUpload.of(request.getLogo()) : null;
        return writes.commit(caller, transaction -> {
            Merchant merchant = lock(transaction, caller);
            DunningPolicy dunning = changes.clears("dunning")
                    ? DunningPolicy.DEFAULT
                    : merge(merchant.dunning(), request.getDunning(), changes);
            ProcessingFee fee = changes.clears("processing_fee")
                    ? ProcessingFee.DEFAULT
                    : merge(merchant.fee(), request.getProcessingFee(), changes);
            UUID kept = changes.clears("logo")
                    ? null
                    : merchant.profile().invoices().logoId();
            UUID logoId = logo == null ? kept : logo.store(transaction, merchant.id());
            MerchantRows.updateSettings(
                    transaction,
                    merchant.id(),
                    request.hasName() ? request.getName() : merchant.name(),
                    changes.of("address", request.hasAddress(), request.getAddress(), merchant.address()),
                    dunning,
                    fee,
                    Profiles.merge(merchant.profile(), request, changes, logoId));
            subscribers.update(transaction, merchant.id(), request, changes);
            return view(transaction, merchants.get(transaction, merchant.id()));
        });
    }

    private Logo logo(Merchant merchant) {
        UUID id = merchant.profile().invoices().logoId();
        if (id == null) {
            throw new ApiException(
                    io.grpc.Status.Code.NOT_FOUND, "resource_not_found", "There is no logo. Set one in the settings.");
        }
        LogoRecord row = database.autoCommit(transaction -> Logos.get(transaction, merchant.id(), id));
        return Logo.newBuilder()
                .setId(id.toString())
                .setContentType(row.getContentType())
                .setContent(ByteString.copyFrom(row.getContent()))
                .build();
    }

    private TestClock advance(Caller caller, AdvanceTestClockRequest request) {
        Instant target = Inputs.instant(request.getNow());
        Supplier<TestClock> finish = () -> {
            Merchant merchant = merchant(caller);
            clockWork.after(merchant);
            return clock(merchant);
        };
        Semaphore places = clockMoves.computeIfAbsent(caller.merchantId(), id -> new Semaphore(CLOCK_MOVES_AT_ONCE));
        if (!places.tryAcquire()) {
            throw new ApiException(
                    io.grpc.Status.Code.RESOURCE_EXHAUSTED,
                    "rate_limit_exceeded",
                    CLOCK_MOVES_AT_ONCE + " moves of this merchant's clock are under way. Wait for their replies.");
        }
        try {
            clockWork.before(requireTestMode(merchant(caller)).id());
            return writes.commit(
                    caller,
                    transaction -> {
                        ClockJump.check(transaction, requireTestMode(lock(transaction, caller)), target);
                        MerchantRows.setClock(transaction, caller.merchantId(), target);
                        return new Writes.Begun<>(caller.merchantId(), finish);
                    },
                    merchantId -> finish.get());
        } finally {
            places.release();
        }
    }

    private Merchant merchant(Caller caller) {
        return database.autoCommit(transaction -> merchants.get(transaction, caller.merchantId()));
    }

    private Merchant lock(Transaction transaction, Caller caller) {
        MerchantRows.lock(transaction, caller.merchantId());
        return merchants.get(transaction, caller.merchantId());
    }

    private static DunningPolicy merge(DunningPolicy old, dev.rondo.v1.DunningPolicy given, Changes changes) {
        return new DunningPolicy(
                given.getRetryDaysCount() > 0 || changes.clears("dunning.retry_days")
                        ? List.copyOf(given.getRetryDaysList())
                        : old.retryDays(),
                given.hasExhaustDays() ? given.getExhaustDays() : old.exhaustDays(),
                ON_EXHAUSTION.read(given.getOnExhaustion(), old.onExhaustion()));
    }

    private static ProcessingFee merge(ProcessingFee old, dev.rondo.v1.ProcessingFee given, Changes changes) {
        BigDecimal percentage = given.hasPercentage() ? Inputs.decimal(given.getPercentage()) : old.percentage();
        if (percentage.compareTo(MAX_FEE_PERCENTAGE) > 0) {
            throw ApiException.invalid("processing_fee.percentage", "must be at most " + MAX_FEE_PERCENTAGE);
        }
        Map<String, Long> byCurrency = new TreeMap<>(changes.clears(FIXED_FEES) ? Map.of() : old.fixedByCurrency());
        changes.clearedKeys(FIXED_FEES).forEach(code -> byCurrency.remove(feeCurrency(code)));
        given.getFixedByCurrencyMap().forEach((code, fixed) -> byCurrency.put(feeCurrency(code), fixed));
        return new ProcessingFee(percentage, given.hasFixed() ? given.getFixed() : old.fixed(), byCurrency);
    }

    private static String feeCurrency(String code) {
        return Inputs.currency(code, FIXED_FEES + '.' + Inputs.clipped(code));
    }

    private static Merchant requireTestMode(Merchant merchant) {
        if (merchant.live()) {
            throw Errors.precondition(
                    "test_mode_only", "A live merchant follows real time. Use a test merchant to move the clock.");
        }
        return merchant;
    }

    private static TestClock clock(Merchant merchant) {
        return TestClock.newBuilder()
                .setNow(Replies.time(requireTestMode(merchant).now()))
                .setFrozen(merchant.frozen())
                .build();
    }

    private Settings view(Transaction transaction, Merchant merchant) {
        var settings = Settings.newBuilder()
                .setName(merchant.name())
                .setTimezone(merchant.zone().getId());
        Replies.set(settings::setAddress, merchant.address());
        settings.getDunningBuilder()
                .addAllRetryDays(merchant.dunning().retryDays())
                .setExhaustDays(merchant.dunning().exhaustDays())
                .setOnExhaustion(ON_EXHAUSTION.write(merchant.dunning().onExhaustion()));
        settings.getProcessingFeeBuilder()
                .setPercentage(Inputs.decimalText(merchant.fee().percentage()))
                .setFixed(merchant.fee().fixed())
                .putAllFixedByCurrency(merchant.fee().fixedByCurrency());
        Profiles.show(merchant.profile(), settings);
        subscribers.show(transaction, merchant, settings);
        return settings.build();
    }
}
