package dev.rondo.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code rondo audit}. */
@Command(
        name = "audit",
        description = "Recompute the books, and compare them with the gateway's. Exit 1 on any difference.")
@SuppressWarnings("NullAway.Init")
public final class AuditCommand implements Callable<Integer> {
    private static final String MERCHANTS = "/admin/merchants";

    @Option(names = "--merchant", paramLabel = "ID", description = "Default: every merchant")
    private @Nullable String merchant;

    @Mixin
    private ClientOptions options;

    @Override
    public Integer call() {
        RestClient admin = options.admin();
        List<String> ids = new ArrayList<>();
        if (merchant == null) {
            admin.list(MERCHANTS).forEach(each -> ids.add(each.path("id").asText()));
        } else {
            ids.add(merchant);
        }
        ArrayNode audits = RestClient.MAPPER.createArrayNode();
        long differences = 0;
        for (String id : ids) {
            String path = MERCHANTS + "/" + RestClient.encode(id);
            JsonNode audit = admin.get(path + "/audit");
            differences += audit.path("difference_count").asLong();
            audits.add(audit);
            if (!options.json()) {
                print(audit, path);
            }
        }
        if (options.json()) {
            options.out().println(audits);
        } else {
            options.out().println(differences == 0 ? "No differences." : "Differences: " + differences);
        }
        return differences == 0 ? 0 : 1;
    }

    private void print(JsonNode audit, String path) {
        print(
                "Merchant %s: invoices %s, payments confirmed by the gateway %s, differences %s",
                audit, "merchant_id", "invoice_count", "confirmed_payment_count", "difference_count");
        audit.path("differences").forEach(found -> print("  %s, %s: %s", found, "check", "subject", "message"));
        for (String kind : List.of("unsettled_payment", "set_aside_subscription")) {
            String list = kind + "s";
            long count = audit.path(kind + "_count").asLong();
            if (count > 0) {
                options.out()
                        .println("  " + list.replace('_', ' ') + ": " + count + ", listed at " + path + "/" + list);
            }
        }
        for (String kind : List.of("failed_charge", "failed_refund")) {
            long count = audit.path(kind + "_count").asLong();
            if (count > 0) {
                options.out()
                        .println("  " + kind.replace('_', ' ') + "s: " + count
                                + ", listed for the merchant at /v1/attention_items");
            }
        }
    }

    @SuppressWarnings("AnnotateFormatMethod")
    private void print(String format, JsonNode item, String... fields) {
        Object[] values = Stream.of(fields)
                .map(field -> Terminal.line(item.path(field).asText()))
                .toArray();
        options.out().println(format.formatted(values));
    }
}
