package dev.rondo.api.catalog;

import com.google.protobuf.Message;
import dev.rondo.db.Database;
import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.CouponRecord;
import dev.rondo.gateways.Gateways;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.platform.rpc.Writes;
import dev.rondo.store.catalog.CouponRows;
import dev.rondo.store.catalog.ShippingOptionRows;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.v1.CatalogServiceGrpc;
import dev.rondo.v1.Coupon;
import dev.rondo.v1.CreateCouponCodesRequest;
import dev.rondo.v1.CreateCouponCodesResponse;
import dev.rondo.v1.GetCouponRequest;
import dev.rondo.v1.ListCouponsRequest;
import dev.rondo.v1.ListCouponsResponse;
import dev.rondo.v1.ListShippingOptionsRequest;
import dev.rondo.v1.ListShippingOptionsResponse;
import java.util.List;
import java.util.function.BiFunction;

/** The RPCs that create and edit plans, and all those for coupons and shipping options. */
public final class CatalogService implements Service {

    @FunctionalInterface
    private interface Edit<Q, R> {
        R apply(Transaction transaction, Merchant merchant, Q request);
    }

    private final Database database;
    private final Writes writes;
    private final Merchants merchants;
    private final PlanEditor plans;

    public CatalogService(Database database, Writes writes, Merchants merchants, Gateways gateways) {
        this.database = database;
        this.writes = writes;
        this.merchants = merchants;
        this.plans = new PlanEditor(gateways);
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return CatalogServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(CatalogServiceGrpc.getCreatePlanMethod(), committing(plans::create));
        routes.add(CatalogServiceGrpc.getUpdatePlanMethod(), committing(plans::update));
        routes.add(CatalogServiceGrpc.getCreateCouponMethod(), committing(CouponEditor::create));
        routes.add(CatalogServiceGrpc.getUpdateCouponMethod(), committing(CouponEditor::update));
        routes.add(CatalogServiceGrpc.getGetCouponMethod(), this::getCoupon);
        routes.add(CatalogServiceGrpc.getListCouponsMethod(), this::listCoupons);
        routes.add(CatalogServiceGrpc.getCreateCouponCodesMethod(), this::createCouponCodes);
        routes.add(CatalogServiceGrpc.getCreateShippingOptionMethod(), committing(ShippingOptions::create));
        routes.add(CatalogServiceGrpc.getListShippingOptionsMethod(), this::listShippingOptions);
    }

    private <Q, R extends Message> BiFunction<Caller, Q, R> committing(Edit<Q, R> edit) {
        return (caller, request) -> writes.commit(
                caller,
                transaction -> edit.apply(transaction, merchants.get(transaction, caller.merchantId()), request));
    }

    private Coupon getCoupon(Caller caller, GetCouponRequest request) {
        return CouponEditor.view(database.autoCommit(
                transaction -> CouponEditor.find(transaction, caller.merchantId(), request.getId())));
    }

    private ListCouponsResponse listCoupons(Caller caller, ListCouponsRequest request) {
        var page = database.autoCommit(transaction -> CouponRows.list(transaction, caller.merchantId(), request));
        return ListCouponsResponse.newBuilder()
                .addAllData(page.map(CouponEditor::view))
                .setHasMore(page.hasMore())
                .setCursors(page.cursors())
                .build();
    }

    private CreateCouponCodesResponse createCouponCodes(Caller caller, CreateCouponCodesRequest request) {
        return writes.commit(caller, transaction -> {
            CouponRecord coupon = CouponEditor.find(transaction, caller.merchantId(), request.getId());
            List<String> codes = CouponEditor.mint(transaction, coupon, request.hasCount() ? request.getCount() : 1);
            return CreateCouponCodesResponse.newBuilder().addAllCodes(codes).build();
        });
    }

    private ListShippingOptionsResponse listShippingOptions(Caller caller, ListShippingOptionsRequest request) {
        var page =
                database.autoCommit(transaction -> ShippingOptionRows.list(transaction, caller.merchantId(), request));
        return ListShippingOptionsResponse.newBuilder()
                .addAllData(page.map(ShippingOptions::view))
                .setHasMore(page.hasMore())
                .setCursors(page.cursors())
                .build();
    }
}
