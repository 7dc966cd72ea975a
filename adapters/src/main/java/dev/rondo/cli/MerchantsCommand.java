package dev.rondo.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code rondo merchants}. */
@Command(name = "merchants", description = "Create and list merchants.")
public final class MerchantsCommand {
    private static final String PATH = "/admin/merchants";

    @Command(name = "create", description = "Create a merchant, and print its first key.")
    void create(
            @Parameters(paramLabel = "NAME") String name,
            @Option(
                            names = "--mode",
                            paramLabel = "test|live",
                            defaultValue = "test",
                            description = "It never changes. Default: test")
                    String mode,
            @Option(names = "--timezone", paramLabel = "ZONE", description = "Such as Europe/Paris. Default: UTC")
                    @Nullable
                    String timezone,
            @Option(
                            names = "--clock",
                            paramLabel = "TIME",
                            description = "Freeze a test merchant's time, such as at 2027-01-31T00:00:00Z.")
                    @Nullable
                    String clock,
            @Option(
                            names = "--stripe-key",
                            paramLabel = "KEY",
                            arity = "0..1",
                            interactive = true,
                            description = "Charge through Stripe. Leave out the value to type it unseen.")
                    @Nullable
                    String stripeKey,
            @Mixin ClientOptions options) {
        ObjectNode body = RestClient.object()
                .put("name", name)
                .put("mode", mode)
                .put("timezone", timezone)
                .put("clock", clock);
        if (stripeKey != null) {
            body.putObject("gateway").put("type", "stripe").put("secret_key", stripeKey);
        }
        JsonNode merchant = options.admin().post(PATH, body);
        if (options.json()) {
            options.out().println(merchant);
        } else {
            options.out().println("Created merchant " + merchant.path("id").asText() + ". Its key is shown only now:");
            options.out().println(merchant.path("api_key").asText());
        }
    }

    @Command(name = "list", description = "List merchants, newest first.")
    void list(@Mixin ClientOptions options) {
        JsonNode merchants = options.admin().list(PATH);
        if (options.json()) {
            options.out().println(merchants);
        } else {
            Terminal.table(options.out(), merchants, "/id", "/mode", "/gateway/type", "/timezone", "/name");
        }
    }
}
