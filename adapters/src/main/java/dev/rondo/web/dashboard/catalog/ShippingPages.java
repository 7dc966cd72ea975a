package dev.rondo.web.dashboard.catalog;

import static dev.rondo.web.kit.view.Field.Kind.MONEY;
import static dev.rondo.web.kit.view.Field.Kind.SELECT;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;
import static dev.rondo.web.kit.view.Table.Column.extra;
import static dev.rondo.web.kit.view.Table.Column.number;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.CreateShippingOptionRequest;
import dev.rondo.v1.ListShippingOptionsRequest;
import dev.rondo.web.dashboard.fragments.Lists;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Amounts;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import java.util.List;

/** Shipping options. */
public final class ShippingPages {
    private static final String PATH = Addresses.ROOT + "/shipping";

    private ShippingPages() {}

    public static void route(Routes routes) {
        routes.add(PATH, "catalog:read", ShippingPages::list);
        routes.add(PATH + "/new", "catalog:write", ShippingPages::create);
    }

    private static HttpResponse list(Visit visit) {
        var found = visit.rpcs
                .catalog()
                .listShippingOptions(Lists.page(visit, ListShippingOptionsRequest.newBuilder())
                        .build());
        var table = new Table(text("Option"), extra("Id"), number("Each cycle"))
                .paged(Lists.neighbours(visit, found.getCursors()));
        found.getDataList()
                .forEach(option -> table.row(
                        option.getName(),
                        Text.code(option.getId()),
                        Amounts.money(option.getAmount(), option.getCurrency())));
        List<Link> create = visit.ifAllowed("catalog:write", new Link("New shipping option", PATH + "/new", true));
        return visit.show(new Page("Shipping")
                .offering(create)
                .add(table.or(new Empty(
                        "No shipping options yet",
                        "If you send goods, add an option. Its price is charged with every cycle.",
                        create))));
    }

    private static HttpResponse create(Visit visit) {
        Form form = visit.form()
                .add(
                        TEXT.field("name", "Name").needed(),
                        MONEY.field("amount", "Price").needed().half(),
                        SELECT.field("currency", "Currency").needed().half().of(Amounts.currencies()));
        return form.serve(new Page("New shipping option").under("Shipping", PATH), "Create shipping option", () -> {
            visit.rpcs
                    .catalog()
                    .createShippingOption(
                            form.read(CreateShippingOptionRequest.newBuilder()).build());
            return visit.done(PATH, "Shipping option created.");
        });
    }
}
