package dev.rondo.web.dashboard.catalog;

import static dev.rondo.v1.CouponDuration.COUPON_DURATION_FOREVER;
import static dev.rondo.v1.CouponDuration.COUPON_DURATION_ONCE;
import static dev.rondo.v1.CouponDuration.COUPON_DURATION_REPEATING;
import static dev.rondo.web.kit.view.Field.Kind.CHECKBOX;
import static dev.rondo.web.kit.view.Field.Kind.CHECKBOXES;
import static dev.rondo.web.kit.view.Field.Kind.DECIMAL;
import static dev.rondo.web.kit.view.Field.Kind.MONEY;
import static dev.rondo.web.kit.view.Field.Kind.NUMBER;
import static dev.rondo.web.kit.view.Field.Kind.RADIOS;
import static dev.rondo.web.kit.view.Field.Kind.SELECT;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;
import static dev.rondo.web.kit.view.Field.Kind.TIME;
import static dev.rondo.web.kit.view.Table.Column.extra;
import static dev.rondo.web.kit.view.Table.Column.number;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.google.protobuf.FieldMask;
import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.Coupon;
import dev.rondo.v1.CouponKind;
import dev.rondo.v1.CreateCouponCodesRequest;
import dev.rondo.v1.CreateCouponRequest;
import dev.rondo.v1.GetCouponRequest;
import dev.rondo.v1.GetPlanRequest;
import dev.rondo.v1.ListCouponsRequest;
import dev.rondo.v1.ListPlansRequest;
import dev.rondo.v1.UpdateCouponRequest;
import dev.rondo.web.dashboard.fragments.Lists;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Block.Secret;
import dev.rondo.web.kit.view.Block.Section;
import dev.rondo.web.kit.view.Facts;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Part.Group;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Coupons and their single-use codes. */
public final class CouponPages {
    private static final String PATH = Addresses.ROOT + "/coupons";
    private static final String WRITE = "catalog:write";

    private CouponPages() {}

    public static void route(Routes routes) {
        routes.add(PATH, "catalog:read", CouponPages::list);
        routes.add(PATH + "/new", WRITE, CouponPages::create);
        routes.add(PATH + "/{id}", "catalog:read", CouponPages::show);
        routes.add(PATH + "/{id}/edit", WRITE, CouponPages::edit);
        routes.add(PATH + "/{id}/codes", WRITE, CouponPages::mint);
    }

    private static HttpResponse list(Visit visit) {
        var found = visit.rpcs
                .catalog()
                .listCoupons(Lists.page(visit, ListCouponsRequest.newBuilder()).build());
        var table = new Table(text("Coupon"), text("Terms"), extra("Status"), number("Used"))
                .paged(Lists.neighbours(visit, found.getCursors()));
        for (Coupon coupon : found.getDataList()) {
            table.row(
                    Text.of(coupon.getCode()).over(coupon.getName()).to(path(coupon)),
                    terms(coupon),
                    status(visit, coupon),
                    redemptions(coupon));
        }
        List<Link> create = visit.ifAllowed(WRITE, new Link("New coupon", PATH + "/new", true));
        return visit.show(new Page("Coupons")
                .offering(create)
                .add(table.or(new Empty(
                        "No coupons yet",
                        "Create one to take a percentage or an amount off a subscription.",
                        create))));
    }

    private static HttpResponse show(Visit visit) {
        Coupon coupon = load(visit);
        boolean generated = coupon.getKind() == CouponKind.COUPON_KIND_GENERATED;
        String plans = coupon.getPlanIdsList().stream()
                .map(id -> visit.rpcs
                        .plans()
                        .getPlan(GetPlanRequest.newBuilder().setId(id).build())
                        .getName())
                .collect(Collectors.joining(", "));
        var page = new Page(coupon.getCode())
                .under("Coupons", PATH)
                .marked(status(visit, coupon))
                .saying(coupon.getName());
        if (generated) {
            page.offering(visit.ifAllowed(WRITE, new Link("Make codes", path(coupon) + "/codes")));
        }
        return visit.show(page.offering(visit.ifAllowed(WRITE, new Link("Edit", path(coupon) + "/edit", true)))
                .add(new Section(
                        "Details",
                        new Facts()
                                .add("Terms", terms(coupon))
                                .add(
                                        "At most",
                                        coupon.hasMaxDiscountAmount()
                                                ? amount(coupon.getMaxDiscountAmount(), coupon) + " a cycle"
                                                : "")
                                .add("Redeemed with", generated ? "Single-use codes" : "Its code")
                                .add("Times used", redemptions(coupon))
                                .add("Plans", plans.isEmpty() ? "All" : plans)
                                .add("Starts", visit.dates.minute(coupon.getStartsAt()))
                                .add("Expires", visit.dates.minute(coupon.getExpiresAt()))
                                .add("Id", Text.code(coupon.getId())))));
    }

    private static HttpResponse create(Visit visit) {
        Form form = visit.form()
                .preset("_off", "percentage")
                .add(
                        TEXT.field("code", "Code").needed().half(),
                        SELECT.field("kind", "Redeemed with")
                                .half()
                                .of(
                                        new Option(CouponKind.COUPON_KIND_PROMO, "This code", ""),
                                        new Option(CouponKind.COUPON_KIND_GENERATED, "Single-use codes", "")));
        addTerms(visit, form);
        return form.serve(
                new Page("New coupon").under("Coupons", PATH),
                "Create coupon",
                () -> visit.done(
                        path(visit.rpcs
                                .catalog()
                                .createCoupon(form.read(CreateCouponRequest.newBuilder())
                                        .build())),
                        "Coupon created."));
    }

    private static HttpResponse edit(Visit visit) {
        Coupon coupon = load(visit);
        Form form = visit.form().from(coupon).preset("_off", coupon.hasAmount() ? "amount" : "percentage");
        addTerms(visit, form);
        form.add(CHECKBOX.field("active", "It can be redeemed"));
        return form.serve(
                new Page("Edit coupon")
                        .under(coupon.getCode(), path(coupon))
                        .saying("Those who redeemed it keep the terms they have."),
                "Save",
                () -> {
                    FieldMask mask = Form.clearing(
                            "currency",
                            "max_discount_amount",
                            "starts_at",
                            "expires_at",
                            "max_redemptions",
                            "plan_ids");
                    visit.rpcs
                            .catalog()
                            .updateCoupon(form.read(UpdateCouponRequest.newBuilder())
                                    .setId(coupon.getId())
                                    .setUpdateMask(mask)
                                    .build());
                    return visit.done(path(coupon), "Coupon saved.");
                });
    }

    private static void addTerms(Visit visit, Form form) {
        List<Option> plans = visit.can("catalog:read")
                ? Lists.plans(visit, ListPlansRequest.newBuilder()).stream()
                        .map(plan -> new Option(plan.getId(), plan.getName()))
                        .toList()
                : List.of();
        form.add(
                TEXT.field("name", "Name").needed(),
                Group.of(
                        "Discount",
                        "It applies to the recurring fee, seats and usage.",
                        RADIOS.field("_off", "It takes off")
                                .needed()
                                .of(new Option("percentage", "A percentage"), new Option("amount", "An amount")),
                        DECIMAL.field("percentage", "Percentage")
                                .needed()
                                .half()
                                .when("_off", List.of("percentage")),
                        MONEY.field("max_discount_amount", "At most")
                                .half()
                                .hint("For each cycle.")
                                .when("_off", List.of("percentage")),
                        MONEY.field("amount", "Amount").needed().half().when("_off", List.of("amount")),
                        SELECT.field("currency", "Currency")
                                .half()
                                .of(Stream.concat(Stream.of(new Option("", "Any")), Amounts.currencies().stream())
                                        .toList()),
                        SELECT.field("duration", "Duration")
                                .half()
                                .of(Labels.options(
                                        COUPON_DURATION_ONCE, COUPON_DURATION_REPEATING, COUPON_DURATION_FOREVER)),
                        NUMBER.field("duration_in_cycles", "Number of cycles")
                                .needed()
                                .half()
                                .when("duration", COUPON_DURATION_REPEATING)),
                Group.of(
                                "Limits",
                                "Times are in " + visit.identity.getTimezone() + ".",
                                TIME.field("starts_at", "Starts").half(),
                                TIME.field("expires_at", "Expires").half(),
                                NUMBER.field("max_redemptions", "Most uses").half(),
                                CHECKBOXES
                                        .field("plan_ids", "Only for these plans")
                                        .hint("With none chosen, it fits all.")
                                        .of(plans))
                        .fold());
    }

    private static HttpResponse mint(Visit visit) {
        Coupon coupon = load(visit);
        Form form = visit.form()
                .preset("count", "10")
                .add(NUMBER.field("count", "How many").needed().half());
        return form.serve(new Page("Make codes").under(coupon.getCode(), path(coupon)), "Make codes", () -> {
            var made = visit.rpcs
                    .catalog()
                    .createCouponCodes(form.read(CreateCouponCodesRequest.newBuilder())
                            .setId(coupon.getId())
                            .build());
            return visit.show(new Page("New codes")
                    .under(coupon.getCode(), path(coupon))
                    .saying("Each works once. Copy them now: they are not shown again.")
                    .add(new Secret(String.join("\n", made.getCodesList()))));
        });
    }

    private static Text status(Visit visit, Coupon coupon) {
        long now = visit.identity.getNow().getSeconds();
        if (coupon.getActive() && coupon.hasExpiresAt() && coupon.getExpiresAt().getSeconds() <= now) {
            return Text.badge("Expired", Tone.NEUTRAL);
        }
        if (coupon.getActive() && coupon.hasStartsAt() && coupon.getStartsAt().getSeconds() > now) {
            return Text.badge("Scheduled", Tone.INFO);
        }
        boolean usedUp = coupon.hasMaxRedemptions() && coupon.getTimesRedeemed() >= coupon.getMaxRedemptions();
        return Labels.badge(coupon.getActive() && !usedUp, usedUp ? "Used up" : "Inactive");
    }

    private static String terms(Coupon coupon) {
        String off =
                coupon.hasAmount() ? amount(coupon.getAmount(), coupon) : Amounts.count(coupon.getPercentage()) + "%";
        return off + " off "
                + (coupon.getDuration() == COUPON_DURATION_REPEATING
                        ? "for " + Labels.plural(coupon.getDurationInCycles(), "cycle")
                        : Labels.of(coupon.getDuration()).toLowerCase(Locale.ROOT));
    }

    private static String amount(long minor, Coupon coupon) {
        return coupon.hasCurrency() ? Amounts.money(minor, coupon.getCurrency()) : Labels.plural(minor, "minor unit");
    }

    private static String redemptions(Coupon coupon) {
        return Amounts.count(coupon.getTimesRedeemed())
                + (coupon.hasMaxRedemptions() ? " of " + Amounts.count(coupon.getMaxRedemptions()) : "");
    }

    private static Coupon load(Visit visit) {
        return visit.rpcs
                .catalog()
                .getCoupon(GetCouponRequest.newBuilder().setId(visit.id()).build());
    }

    private static String path(Coupon coupon) {
        return PATH + "/" + coupon.getId();
    }
}
