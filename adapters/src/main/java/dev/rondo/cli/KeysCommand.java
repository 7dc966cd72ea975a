package dev.rondo.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code rondo keys}. */
@Command(name = "keys", description = "Create, list and revoke API keys.")
public final class KeysCommand {
    /**
     * Picks whose keys a command works on: the merchant of {@code --merchant}, or else the one that owns {@code --key}.
     */
    @SuppressWarnings("NullAway.Init")
    static final class Owner {
        @Option(
                names = "--merchant",
                paramLabel = "ID",
                description = "Act on this merchant with the admin token, not with --key.")
        private @Nullable String merchant;

        @Mixin
        private ClientOptions options;

        RestClient client() {
            if (merchant == null && !options.hasKey()) {
                throw options.misuse("Give --merchant with an id from `rondo merchants list`, or a merchant's --key.");
            }
            return merchant == null ? options.merchant() : options.admin();
        }

        String path() {
            return merchant == null ? "/v1/keys" : "/admin/merchants/" + RestClient.encode(merchant) + "/keys";
        }

        void print(JsonNode reply, String forPeople) {
            options.out().println(options.json() ? reply : forPeople);
        }
    }

    @Command(name = "create", description = "Create a key, and print it.")
    void create(
            @Option(names = "--name", paramLabel = "NAME", description = "What the key is for.") @Nullable String name,
            @Option(names = "--style", paramLabel = "epd|prefixed", description = "How REST writes ids and statuses.")
                    @Nullable
                    String style,
            @Option(
                            names = "--scopes",
                            paramLabel = "SCOPE",
                            split = ",",
                            description = "Such as invoices:read. Default: all")
                    @Nullable
                    List<String> scopes,
            @Option(names = "--rate-limit", paramLabel = "N", description = "Requests a second on each node.") @Nullable
                    Integer rateLimit,
            @Option(
                            names = "--secret",
                            paramLabel = "KEY",
                            arity = "0..1",
                            interactive = true,
                            description =
                                    "With --merchant, adopt a key that clients already hold. Leave out the value to type it unseen.")
                    @Nullable
                    String secret,
            @Mixin Owner owner) {
        ObjectNode body =
                RestClient.object().put("name", name).put("style", style).put("rate_limit", rateLimit);
        if (scopes != null) {
            scopes.forEach(body.putArray("scopes")::add);
        }
        if (secret != null) {
            body.put("secret", secret);
        }
        JsonNode key = owner.client().post(owner.path(), body);
        owner.print(
                key,
                "Created key %s. It is shown only now:%n%s"
                        .formatted(key.path("id").asText(), key.path("secret").asText()));
    }

    @Command(name = "list", description = "List keys, newest first.")
    void list(@Mixin Owner owner) {
        JsonNode keys = owner.client().list(owner.path());
        if (owner.options.json()) {
            owner.options.out().println(keys);
        } else {
            Terminal.table(owner.options.out(), keys, "/id", "/style", "/last_four", "/revoked_at", "/name");
        }
    }

    @Command(name = "revoke", description = "Revoke a key.")
    void revoke(@Parameters(paramLabel = "KEY_ID") String id, @Mixin Owner owner) {
        JsonNode key = owner.client().delete(owner.path() + "/" + RestClient.encode(id));
        owner.print(key, "Revoked key " + key.path("id").asText() + ".");
    }
}
