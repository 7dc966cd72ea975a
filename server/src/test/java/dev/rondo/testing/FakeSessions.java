package dev.rondo.testing;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.linecorp.armeria.common.QueryParams;
import dev.rondo.testing.FakeAccount.Answer;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;

/** Stripe Checkout in one {@link FakeAccount}, whose lock guards it. */
final class FakeSessions {
    static final String PATH = "/v1/checkout/sessions";

    private final FakeAccount account;
    private final Map<String, ObjectNode> sessions = new HashMap<>();
    private final Map<String, QueryParams> requests = new HashMap<>();
    private final Map<String, ObjectNode> setups = new HashMap<>();

    FakeSessions(FakeAccount account) {
        this.account = account;
    }

    Answer create(QueryParams form, String pages) {
        boolean pays = form.contains("mode", "payment");
        if (!form.contains("success_url")
                || !(pays
                        ? form.contains("line_items[0][price_data][unit_amount]")
                        : form.contains("mode", "setup") && form.contains("currency"))) {
            return FakeAccount.error(400, "invalid_request_error", "code", "parameter_missing");
        }
        ObjectNode session = account.object("cs", "checkout.session", form)
                .put("status", "open")
                .put("mode", form.get("mode"))
                .put("customer", form.get("customer"))
                .put("client_reference_id", form.get("client_reference_id"));
        String id = session.get("id").asText();
        sessions.put(id, session.put("url", pages + id));
        requests.put(id, form);
        return FakeAccount.ok(session);
    }

    Answer get(String id) {
        return FakeAccount.ok(id.startsWith("seti_") ? setups.get(id) : sessions.get(id));
    }

    Answer expire(String id) {
        if (!isOpen(id)) {
            return FakeAccount.error(
                    400,
                    "invalid_request_error",
                    "message",
                    "Only Checkout Sessions with a status in [\"open\"] can be expired.");
        }
        end(id, "expired", "checkout.session.expired");
        return get(id);
    }

    /**
     * The customer gives a card, which an ended session ignores. Returns where they go next.
     *
     * @param kind how the card's token ends, or {@code debit}
     */
    String finish(String id, String kind) {
        QueryParams form = requests.get(id);
        if (isOpen(id)) {
            String token = "pm_" + UUID.randomUUID().toString().replace("-", "") + "_" + kind;
            boolean pays = form.contains("mode", "payment");
            if (!pays || form.contains("payment_intent_data[setup_future_usage]", "off_session")) {
                account.attachByHand(token, form.get("customer"));
            }
            if (pays) {
                sessions.get(id).put("payment_intent", pay(form, token, kind.equals("debit")));
            } else {
                ObjectNode setup = account.object("seti", "setup_intent", QueryParams.of())
                        .put("status", "succeeded")
                        .put("payment_method", token);
                setups.put(setup.get("id").asText(), setup);
                sessions.get(id).set("setup_intent", setup.get("id"));
            }
            end(id, "complete", "checkout.session.completed");
        }
        return form.get("success_url");
    }

    long open() {
        return sessions.keySet().stream().filter(this::isOpen).count();
    }

    private String pay(QueryParams form, String token, boolean debit) {
        var metadata = QueryParams.builder();
        form.forEach((name, value) ->
                metadata.add(name.replaceFirst("^payment_intent_data\\[metadata]", "metadata"), value));
        return account.addIntent(account.object("pi", "payment_intent", metadata.build())
                .put("amount", form.getLong("line_items[0][price_data][unit_amount]"))
                .put("currency", form.get("line_items[0][price_data][currency]"))
                .put("customer", form.get("customer"))
                .put("payment_method", token)
                .put("status", debit ? "processing" : "succeeded"));
    }

    private boolean isOpen(String id) {
        return sessions.get(id).get("status").asText().equals("open");
    }

    private void end(String id, String status, String event) {
        account.tell(event, sessions.get(id).put("status", status).putNull("url"));
    }
}
