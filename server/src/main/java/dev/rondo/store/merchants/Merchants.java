package dev.rondo.store.merchants;

import static dev.rondo.db.Prepared.SQL;
import static dev.rondo.db.Prepared.is;
import static dev.rondo.db.schema.Tables.MERCHANT;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.protobuf.ByteString;
import dev.rondo.billing.pricing.ProcessingFee;
import dev.rondo.billing.receivables.DunningPolicy;
import dev.rondo.billing.tax.TaxRate;
import dev.rondo.db.Database;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.MerchantRecord;
import dev.rondo.platform.EnumWords;
import dev.rondo.store.forms.DunningForms;
import dev.rondo.store.forms.PricingForms;
import dev.rondo.store.forms.Profile;
import dev.rondo.wire.ApiException;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** Loads merchants. What is cached never changes, or is kept under its version, so every node sees a moved clock at once. */
public final class Merchants {
    private static final Prepared FIND = Prepared.of(SQL.selectFrom(MERCHANT).where(is(MERCHANT.ID)));

    private final InstantSource realTime;
    private final Cache<UUID, ZoneId> zones =
            Caffeine.newBuilder().maximumSize(10_000).build();

    private final Cache<UUID, List<TaxRate>> taxRates = Caffeine.newBuilder()
            .maximumWeight(100_000)
            .<UUID, List<TaxRate>>weigher((version, rates) -> rates.size() + 1)
            .build();

    public Merchants(InstantSource realTime) {
        this.realTime = realTime;
    }

    public Merchant get(Transaction transaction, UUID id) {
        return read(transaction, row(transaction, id, "merchant_id"));
    }

    /** Outside any transaction. */
    public Merchant get(Database database, UUID id) {
        return database.autoCommit(transaction -> get(transaction, id));
    }

    public Optional<Merchant> find(Transaction transaction, UUID id) {
        return transaction.fetch(FIND, MERCHANT, id).stream().findFirst().map(row -> read(transaction, row));
    }

    private Merchant read(Transaction transaction, MerchantRecord row) {
        return new Merchant(
                row.getId(),
                row.getName(),
                row.getAddress(),
                row.getLive(),
                ZoneId.of(row.getTimezone()),
                row.getClock() == null ? realNow() : row.getClock(),
                row.getClock() != null,
                EnumWords.constant(row.getGateway(), Merchant.GatewayType.class),
                row.getGatewaySecret() == null ? ByteString.EMPTY : ByteString.copyFrom(row.getGatewaySecret()),
                row.getDunningPolicy() == null
                        ? DunningPolicy.DEFAULT
                        : DunningForms.POLICY.read(row.getDunningPolicy()),
                row.getProcessingFee() == null
                        ? ProcessingFee.DEFAULT
                        : PricingForms.PROCESSING_FEE.read(row.getProcessingFee()),
                row.getProfile() == null ? Profile.NONE : Profile.FORM.read(row.getProfile()),
                taxRates(transaction, row),
                new LinkKey(row.getLinkKey()));
    }

    private List<TaxRate> taxRates(Transaction transaction, MerchantRecord row) {
        if (row.getTaxRatesVersion() == null) {
            return List.of();
        }
        return taxRates.get(
                row.getTaxRatesVersion(),
                version -> TaxRateRows.all(transaction, row.getId()).stream()
                        .map(TaxRateRows::rate)
                        .toList());
    }

    public ZoneId zone(Transaction transaction, UUID id) {
        return zones.get(id, absent -> get(transaction, id).zone());
    }

    public Instant realNow() {
        return realTime.instant().truncatedTo(ChronoUnit.SECONDS);
    }

    public static MerchantRecord row(Transaction transaction, UUID id, String field) {
        return transaction.fetch(FIND, MERCHANT, id).stream()
                .findFirst()
                .orElseThrow(() -> ApiException.notFound("merchant", field));
    }
}
