package dev.rondo.web.dashboard.settings;

import static dev.rondo.web.kit.view.Field.Kind.CHECKBOXES;
import static dev.rondo.web.kit.view.Field.Kind.NUMBER;
import static dev.rondo.web.kit.view.Field.Kind.SELECT;
import static dev.rondo.web.kit.view.Field.Kind.TEXT;
import static dev.rondo.web.kit.view.Table.Column.extra;
import static dev.rondo.web.kit.view.Table.Column.number;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.ApiKey;
import dev.rondo.v1.CreateApiKeyRequest;
import dev.rondo.v1.KeyStyle;
import dev.rondo.v1.ListApiKeysRequest;
import dev.rondo.v1.ListApiKeysResponse;
import dev.rondo.v1.RevokeApiKeyRequest;
import dev.rondo.web.dashboard.fragments.Lists;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Form;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block.Notice;
import dev.rondo.web.kit.view.Block.Secret;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;
import dev.rondo.wire.ApiException;
import java.util.function.Function;
import java.util.stream.Collectors;

/** API keys. */
public final class KeyPages {
    private static final String PATH = Addresses.ROOT + "/keys";
    private static final String WRITE = "keys:write";

    private KeyPages() {}

    public static void route(Routes routes) {
        routes.add(PATH, "keys:read", KeyPages::list);
        routes.add(PATH + "/new", WRITE, KeyPages::create);
        routes.add(PATH + "/{id}/revoke", WRITE, KeyPages::revoke);
    }

    private static HttpResponse list(Visit visit) {
        var found = visit.rpcs
                .keys()
                .listApiKeys(Lists.page(visit, ListApiKeysRequest.newBuilder()).build());
        var table = new Table(text("Key"), text("Status"), extra("Scopes"), extra("Created"), number(""))
                .paged(Lists.neighbours(visit, found.getCursors()));
        for (ApiKey key : found.getDataList()) {
            table.row(
                    Text.of(key.hasName() ? key.getName() : "Unnamed key")
                            .over("…" + key.getLastFour()
                                    + (key.getId().equals(visit.identity.getKeyId()) ? " · this session" : "")),
                    Labels.badge(!key.hasRevokedAt(), "Revoked"),
                    scopes(key),
                    Text.of(visit.dates.day(key.getCreatedAt())).over(maker(key.getCreatedBy())),
                    key.hasRevokedAt()
                                    || !visit.can(WRITE)
                                    || !key.getScopesList().stream().allMatch(visit::can)
                            ? ""
                            : Text.of("Revoke").to(PATH + "/" + key.getId() + "/revoke"));
        }
        return visit.show(new Page("API keys")
                .offering(visit.ifAllowed(WRITE, new Link("New key", PATH + "/new", true)))
                .add(table));
    }

    private static ApiKey load(Visit visit) {
        var request = ListApiKeysRequest.newBuilder().setLimit(100);
        ListApiKeysResponse page;
        do {
            page = visit.rpcs.keys().listApiKeys(request.build());
            for (ApiKey key : page.getDataList()) {
                if (key.getId().equals(visit.id())) {
                    return key;
                }
            }
            request.setStartingAfter(page.getCursors().getNext());
        } while (page.getHasMore());
        throw ApiException.notFound("key", "id");
    }

    private static String maker(ApiKey.Maker maker) {
        String key = (maker.hasName() ? maker.getName() : "the key") + " …" + maker.getLastFour();
        return switch (maker.getType()) {
            case TYPE_OPERATOR -> "By the server's operator";
            case TYPE_KEY -> "By " + key;
            case TYPE_SESSION -> "In the dashboard, by " + key;
            case TYPE_UNSPECIFIED, UNRECOGNIZED -> "Maker not recorded";
        };
    }

    private static Text scopes(ApiKey key) {
        Function<String, String> areas = access -> key.getScopesList().stream()
                .filter(scope -> scope.endsWith(access))
                .map(scope -> scope.replace(access, ""))
                .collect(Collectors.joining(", "));
        String reads = areas.apply(":read");
        String writes = areas.apply(":write");
        if (reads.equals(writes)) {
            return Text.of("Reads and writes").over(reads);
        }
        return Text.of(reads.isEmpty() ? "Reads nothing" : "Reads " + reads)
                .over(writes.isEmpty() ? "" : "Writes " + writes);
    }

    private static HttpResponse create(Visit visit) {
        Form form = visit.form()
                .add(
                        TEXT.field("name", "Name").hint("Who or what will use it."),
                        CHECKBOXES
                                .field("scopes", "Scopes")
                                .needed()
                                .hint("A key can have only scopes that yours has.")
                                .of(visit.identity.getScopesList().stream()
                                        .map(scope -> new Option(scope, scope))
                                        .toList()),
                        SELECT.field("style", "Style of ids")
                                .half()
                                .of(
                                        new Option("", "As this key's"),
                                        new Option(KeyStyle.KEY_STYLE_EPD, "UUIDs", ""),
                                        new Option(KeyStyle.KEY_STYLE_PREFIXED, "Prefixed, such as sub_…", "")),
                        NUMBER.field("rate_limit", "Requests a second")
                                .half()
                                .hint("Blank is this key's limit, which both keys then share."));
        return form.serve(new Page("New key").under("API keys", PATH), "Create key", () -> {
            ApiKey key = visit.rpcs
                    .keys()
                    .createApiKey(form.read(CreateApiKeyRequest.newBuilder()).build());
            return visit.show(new Page("Your new key")
                    .under("API keys", PATH)
                    .saying("Copy it now: it is not shown again.")
                    .add(new Secret(key.getSecret())));
        });
    }

    private static HttpResponse revoke(Visit visit) {
        var page = new Page("Revoke the key …" + load(visit).getLastFour())
                .under("API keys", PATH)
                .saying(
                        "Whatever uses it stops working, and its dashboard sessions end. Keys that it made go on working. This can't be undone.");
        if (visit.id().equals(visit.identity.getKeyId())) {
            page.add(new Notice(Tone.WARNING, "You are signed in with this key."));
        }
        return visit.form().destructive().serve(page, "Revoke key", () -> {
            visit.rpcs
                    .keys()
                    .revokeApiKey(
                            RevokeApiKeyRequest.newBuilder().setId(visit.id()).build());
            return visit.done(PATH, "Key revoked.");
        });
    }
}
