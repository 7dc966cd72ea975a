package dev.rondo.api.tax;

import com.google.protobuf.Message;
import dev.rondo.api.Spans;
import dev.rondo.billing.tax.Rate;
import dev.rondo.db.Database;
import dev.rondo.db.schema.tables.records.TaxRateRecord;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.platform.rpc.Writes;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.merchants.TaxRateRows;
import dev.rondo.store.receivables.TaxTotals;
import dev.rondo.v1.CreateEuTaxRatesRequest;
import dev.rondo.v1.CreateEuTaxRatesResponse;
import dev.rondo.v1.GetTaxRateRequest;
import dev.rondo.v1.GetTaxReportRequest;
import dev.rondo.v1.ListTaxRatesRequest;
import dev.rondo.v1.ListTaxRatesResponse;
import dev.rondo.v1.TaxRate;
import dev.rondo.v1.TaxReport;
import dev.rondo.v1.TaxServiceGrpc;
import java.util.UUID;
import java.util.function.Function;

/** The RPCs of tax rates and the tax report. */
public final class TaxService implements Service {
    private final Database database;
    private final Writes writes;
    private final Merchants merchants;

    public TaxService(Database database, Writes writes, Merchants merchants) {
        this.database = database;
        this.writes = writes;
        this.merchants = merchants;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return TaxServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(
                TaxServiceGrpc.getCreateTaxRateMethod(),
                (caller, request) -> edit(caller, rates -> view(rates.create(request))));
        routes.add(TaxServiceGrpc.getCreateEuTaxRatesMethod(), this::createForEu);
        routes.add(
                TaxServiceGrpc.getUpdateTaxRateMethod(),
                (caller, request) -> edit(caller, rates -> view(rates.update(request))));
        routes.add(
                TaxServiceGrpc.getDeleteTaxRateMethod(),
                (caller, request) -> edit(caller, rates -> view(rates.delete(request.getId()))));
        routes.add(TaxServiceGrpc.getGetTaxRateMethod(), this::get);
        routes.add(TaxServiceGrpc.getListTaxRatesMethod(), this::list);
        routes.add(TaxServiceGrpc.getGetTaxReportMethod(), this::report);
    }

    private <R extends Message> R edit(Caller caller, Function<TaxRateEditor, R> edit) {
        return writes.commit(
                caller,
                transaction ->
                        edit.apply(new TaxRateEditor(transaction, merchants.get(transaction, caller.merchantId()))));
    }

    private CreateEuTaxRatesResponse createForEu(Caller caller, CreateEuTaxRatesRequest request) {
        return edit(
                caller,
                rates -> CreateEuTaxRatesResponse.newBuilder()
                        .addAllData(rates.createForEu(request).stream()
                                .map(TaxService::view)
                                .toList())
                        .build());
    }

    private TaxRate get(Caller caller, GetTaxRateRequest request) {
        return view(database.autoCommit(
                transaction -> TaxRateEditor.find(transaction, caller.merchantId(), request.getId())));
    }

    private ListTaxRatesResponse list(Caller caller, ListTaxRatesRequest request) {
        String country = request.hasCountry() ? TaxRateEditor.country(request.getCountry()) : null;
        var page = database.autoCommit(
                transaction -> TaxRateRows.list(transaction, caller.merchantId(), request, country));
        return ListTaxRatesResponse.newBuilder()
                .addAllData(page.map(TaxService::view))
                .setHasMore(page.hasMore())
                .setCursors(page.cursors())
                .build();
    }

    private TaxReport report(Caller caller, GetTaxReportRequest request) {
        UUID merchantId = caller.merchantId();
        var report = TaxReport.newBuilder();
        for (TaxTotals.Row row : database.autoCommit(transaction -> TaxTotals.of(
                transaction, merchantId, Spans.read(request, "", merchants.zone(transaction, merchantId))))) {
            Rate rate = row.rate();
            var view = report.addRowsBuilder()
                    .setCurrency(row.currency())
                    .setName(rate.name())
                    .setPercentage(Inputs.decimalText(rate.percentage()))
                    .setCategory(rate.category().name())
                    .setTaxableAmount(row.taxable())
                    .setTax(row.tax())
                    .setCreditedTax(row.credited());
            Replies.set(view::setCountry, rate.country());
            Replies.set(view::setState, rate.state());
        }
        return report.build();
    }

    private static TaxRate view(TaxRateRecord row) {
        var view = TaxRate.newBuilder()
                .setId(row.getId().toString())
                .setName(row.getName())
                .setPercentage(Inputs.decimalText(row.getPercentage()))
                .setCategory(TaxRateRows.rate(row).rate().category().name())
                .setTaxCode(row.getTaxCode())
                .setCreatedAt(Replies.time(row.getCreatedAt()));
        Replies.set(view::setCountry, row.getCountry());
        Replies.set(view::setState, row.getState());
        Replies.set(view::setExemptionReason, row.getExemptionReason());
        Replies.setTime(view::setStartsAt, row.getStartsAt());
        Replies.setTime(view::setEndsAt, row.getEndsAt());
        return view.build();
    }
}
