package dev.rondo.demo;

import dev.rondo.v1.BillingCycle;
import dev.rondo.v1.CatalogServiceGrpc;
import dev.rondo.v1.Component;
import dev.rondo.v1.CouponDuration;
import dev.rondo.v1.CreateCouponRequest;
import dev.rondo.v1.CreatePlanRequest;
import dev.rondo.v1.CreateShippingOptionRequest;
import dev.rondo.v1.Interval;
import dev.rondo.v1.Product;
import io.grpc.Channel;
import java.util.List;

/** What the demo merchant sells. */
record Catalog(String standardShippingId, String expressShippingId) {
    static final String STARTER = "starter";
    static final String TEAM = "team";
    static final String BUSINESS = "business";
    static final String YEARLY = "team-yearly";
    static final String EUROPE = "team-europe";
    static final String PRINTS = "print-club";
    static final String SEATS = "seats";
    static final String RENDERS = "renders";
    static final String WELCOME = "WELCOME20";
    static final String NONPROFIT = "NONPROFIT";

    static Catalog stock(Channel channel) {
        var catalog = CatalogServiceGrpc.newBlockingStub(channel);
        plans().forEach(plan -> catalog.createPlan(plan.build()));
        coupons().forEach(coupon -> catalog.createCoupon(coupon.build()));
        return new Catalog(
                catalog.createShippingOption(shipping("Standard post", 450)).getId(),
                catalog.createShippingOption(shipping("Express courier", 1200)).getId());
    }

    private static List<CreatePlanRequest.Builder> plans() {
        var renders = Component.newBuilder()
                .setCode(RENDERS)
                .setName("Cloud renders")
                .setType(Component.Type.TYPE_METERED)
                .setModel(Component.Model.MODEL_GRADUATED)
                .setIncludedUnits(1000)
                .addTiers(Component.Tier.newBuilder().setUpTo(5000).setUnitAmount("2"))
                .addTiers(Component.Tier.newBuilder().setUnitAmount("1.25"));
        return List.of(
                plan(STARTER, "Starter", "For one designer, with two weeks free.", 1900, "usd", 1)
                        .setTrialDays(14),
                plan(TEAM, "Team", "Shared projects, with three seats included.", 4900, "usd", 1)
                        .addComponents(seats(900)),
                plan(BUSINESS, "Business", "Seats, cloud rendering and guided set-up.", 19900, "usd", 1)
                        .setOneTimeAmount(9900)
                        .addComponents(seats(1200))
                        .addComponents(renders),
                plan(YEARLY, "Team, yearly", "A year of Team for the price of ten months.", 49000, "usd", 12)
                        .addComponents(seats(9000)),
                plan(EUROPE, "Team Europe", "Team, billed in euros.", 4500, "eur", 1)
                        .addComponents(seats(800)),
                plan(PRINTS, "Print Club", "Two art prints in the post each month.", 2400, "usd", 1)
                        .addProducts(Product.newBuilder()
                                .setName("Art print, A4")
                                .setQuantity(2)
                                .setSku("PRINT-A4")));
    }

    private static List<CreateCouponRequest.Builder> coupons() {
        return List.of(
                CreateCouponRequest.newBuilder()
                        .setCode(WELCOME)
                        .setName("20% off for three months")
                        .setPercentage("20")
                        .setDuration(CouponDuration.COUPON_DURATION_REPEATING)
                        .setDurationInCycles(3),
                CreateCouponRequest.newBuilder()
                        .setCode(NONPROFIT)
                        .setName("Non-profit rate")
                        .setPercentage("30")
                        .setDuration(CouponDuration.COUPON_DURATION_FOREVER),
                CreateCouponRequest.newBuilder()
                        .setCode("THANKS10")
                        .setName("$10 thank-you")
                        .setAmount(1000)
                        .setCurrency("usd")
                        .setDuration(CouponDuration.COUPON_DURATION_ONCE)
                        .setMaxRedemptions(100));
    }

    private static CreatePlanRequest.Builder plan(
            String code, String name, String description, long amount, String currency, int months) {
        return CreatePlanRequest.newBuilder()
                .setPlanCode(code)
                .setName(name)
                .setDescription(description)
                .setAmount(amount)
                .setCurrency(currency)
                .setBillingCycle(BillingCycle.newBuilder()
                        .setInterval(Interval.INTERVAL_MONTH)
                        .setIntervalCount(months));
    }

    private static Component.Builder seats(long price) {
        return Component.newBuilder()
                .setCode(SEATS)
                .setName("Seats")
                .setType(Component.Type.TYPE_SEAT)
                .setModel(Component.Model.MODEL_PER_UNIT)
                .setUnitAmount(Long.toString(price))
                .setIncludedUnits(3);
    }

    private static CreateShippingOptionRequest shipping(String name, long amount) {
        return CreateShippingOptionRequest.newBuilder()
                .setName(name)
                .setAmount(amount)
                .setCurrency("usd")
                .build();
    }
}
