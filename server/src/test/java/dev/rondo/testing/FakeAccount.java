package dev.rondo.testing;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.linecorp.armeria.common.QueryParams;
import dev.rondo.testing.FakeStripe.Fault;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * One account at {@link FakeStripe}. Every {@code pm_} token exists and pays, unless it has "missing" in it. As at
 * Stripe, a key replays the first answer to a request that began to run, and refuses other parameters.
 */
public final class FakeAccount {
    record Answer(int status, String body) {}

    private record Remembered(QueryParams request, Answer answer) {}

    static final Answer HANG_UP = new Answer(0, "hang up");
    static final Answer SILENCE = new Answer(0, "silence");

    private static final String INTENTS = "/v1/payment_intents";
    private static final String REFUNDS = "/v1/refunds";
    private static final String INVALID = "invalid_request_error";

    private final NavigableMap<String, ObjectNode> intents = new TreeMap<>();
    private final NavigableMap<String, ObjectNode> refunds = new TreeMap<>();
    private final Map<String, String> cardOwners = new HashMap<>();
    private final Set<String> detached = new HashSet<>();
    private final Queue<Fault> detachScript = new ArrayDeque<>();
    private final Map<String, Remembered> keys = new HashMap<>();
    private final Queue<Fault> script = new ArrayDeque<>();
    private Supplier<Fault> otherwise = () -> Fault.NONE;
    private boolean ignoresKeys;
    private int requests;
    private int ids;

    /** What befalls the next requests to charge or refund, in order. */
    public synchronized void next(Fault... faults) {
        script.addAll(List.of(faults));
    }

    /** What befalls the next request to detach a card: a lost reply, or else an error before anything happens. */
    public synchronized void nextDetach(Fault fault) {
        detachScript.add(fault);
    }

    /** As from Stripe's dashboard. */
    public synchronized void detachByHand(String token) {
        detach(token);
    }

    public synchronized boolean holds(String token) {
        return cardOwners.containsKey(token);
    }

    /** What befalls those for which nothing is scripted. */
    public synchronized void otherwise(Supplier<Fault> faults) {
        otherwise = faults;
    }

    /** As if requests came without their idempotency key. */
    public synchronized void ignoreKeys() {
        ignoresKeys = true;
    }

    /** As after 24 hours. */
    public synchronized void forgetKeys() {
        keys.clear();
    }

    public synchronized void finishProcessing(boolean succeeded) {
        for (ObjectNode intent : withStatus(intents, "processing")) {
            intent.put("status", succeeded ? "succeeded" : "requires_payment_method")
                    .set("last_payment_error", succeeded ? null : decline("insufficient_funds"));
        }
        withStatus(refunds, "pending").forEach(refund -> refund.put("status", succeeded ? "succeeded" : "failed"));
    }

    /** As from Stripe's dashboard. */
    public synchronized void refundByHand(String intentId, long amount) {
        refund(QueryParams.of("payment_intent", intentId, "amount", String.valueOf(amount)), Fault.NONE);
    }

    /** The intents that took money, oldest first. */
    public synchronized List<ObjectNode> charges() {
        return withStatus(intents, "succeeded");
    }

    public synchronized List<ObjectNode> refunds() {
        return withStatus(refunds, "succeeded");
    }

    /** How many requests to charge or refund have come, repeated ones included. */
    public synchronized int requests() {
        return requests;
    }

    synchronized Answer get(String path, QueryParams query) {
        String id = path.substring(path.lastIndexOf('/') + 1);
        if (path.startsWith("/v1/payment_methods/")) {
            return id.contains("missing") ? missing(404, "payment_method") : ok(card(id));
        }
        NavigableMap<String, ObjectNode> objects = path.startsWith(INTENTS) ? intents : refunds;
        if (!path.equals(INTENTS) && !path.equals(REFUNDS)) {
            return objects.containsKey(id) ? ok(objects.get(id)) : missing(404, "id");
        }
        int limit = query.getInt("limit", 10);
        List<ObjectNode> found =
                objects.headMap(query.get("starting_after", "~"), false).descendingMap().values().stream()
                        .filter(it -> it.get("created").asLong() >= query.getLong("created[gte]", 0))
                        .filter(it -> Stream.of("customer", "payment_intent")
                                .allMatch(name -> !query.contains(name)
                                        || it.path(name).asText().equals(query.get(name))))
                        .limit(limit + 1L)
                        .toList();
        ObjectNode list = node().put("object", "list").put("has_more", found.size() > limit);
        list.putArray("data").addAll(found.stream().limit(limit).toList());
        return ok(list);
    }

    synchronized Answer post(String path, QueryParams form, String key) {
        if (path.endsWith("/detach")) {
            Fault fault = detachScript.isEmpty() ? Fault.NONE : detachScript.remove();
            Answer answer = fault == Fault.NONE || fault == Fault.LOST_REPLY
                    ? once(
                            key,
                            form,
                            () -> detach(
                                    path.replace("/v1/payment_methods/", "").replace("/detach", "")))
                    : error(500, "api_error");
            return fault == Fault.LOST_REPLY ? HANG_UP : answer;
        }
        if (!path.equals(INTENTS) && !path.equals(REFUNDS)) {
            return once(
                    key,
                    form,
                    () -> path.equals("/v1/customers") ? ok(object("cus", "customer", form)) : attach(path, form));
        }
        requests++;
        Fault fault = script.isEmpty() ? otherwise.get() : script.remove();
        return switch (fault) {
            case LOST_REQUEST -> HANG_UP;
            case CONFLICT -> error(409, "idempotency_error", "code", "idempotency_key_in_use");
            case RATE_LIMITED -> error(429, INVALID, "code", "rate_limit");
            case INVALID -> error(400, INVALID, "code", "parameter_unknown");
            default -> {
                Answer answer = once(key, form, () -> run(path, form, fault));
                yield fault == Fault.LOST_REPLY ? HANG_UP : fault == Fault.TIMEOUT ? SILENCE : answer;
            }
        };
    }

    static Answer error(int status, String type, String... fields) {
        ObjectNode error = node().put("type", type);
        for (int i = 0; i < fields.length; i += 2) {
            error.put(fields[i], fields[i + 1]);
        }
        return new Answer(status, node().set("error", error).toString());
    }

    private Answer once(String key, QueryParams form, Supplier<Answer> work) {
        if (key == null || ignoresKeys) {
            return work.get();
        }
        Remembered first = keys.computeIfAbsent(key, absent -> new Remembered(form, work.get()));
        return first.request().equals(form) ? first.answer() : error(400, "idempotency_error");
    }

    private Answer run(String path, QueryParams form, Fault fault) {
        if (fault == Fault.ERROR_BEFORE_MOVING) {
            return error(500, "api_error");
        }
        Answer answer = path.equals(INTENTS) ? charge(form, fault) : refund(form, fault);
        return fault == Fault.ERROR_AFTER_MOVING ? error(500, "api_error") : answer;
    }

    private Answer charge(QueryParams form, Fault fault) {
        if (!form.contains("confirm", "true") || !form.contains("off_session", "true") || !form.contains("customer")) {
            return error(400, INVALID, "code", "parameter_missing");
        }
        if (form.get("customer").contains("missing")) {
            return missing(400, "customer");
        }
        if (fault == Fault.CARD_DETACHED || detached.contains(form.get("payment_method"))) {
            return error(400, INVALID, "param", "payment_method");
        }
        if (form.contains("currency", "usd") && form.getLong("amount") < 50) {
            return error(400, INVALID, "code", "amount_too_small");
        }
        ObjectNode intent = object("pi", "payment_intent", form)
                .put("amount", form.getLong("amount"))
                .put("currency", form.get("currency"))
                .put("customer", form.get("customer"))
                .put("status", fault == Fault.PROCESSING ? "processing" : "succeeded");
        intents.put(intent.get("id").asText(), intent);
        if (fault != Fault.DECLINE && fault != Fault.HARD_DECLINE) {
            return ok(intent);
        }
        ObjectNode decline = decline(fault == Fault.DECLINE ? "insufficient_funds" : "stolen_card");
        intent.put("status", "requires_payment_method").set("last_payment_error", decline.deepCopy());
        return new Answer(
                402, node().set("error", decline.set("payment_intent", intent)).toString());
    }

    private Answer refund(QueryParams form, Fault fault) {
        String intentId = form.get("payment_intent");
        ObjectNode intent = intents.get(intentId);
        if (intent == null) {
            return missing(400, "payment_intent");
        }
        long refunded = refunds.values().stream()
                .filter(it -> it.get("payment_intent").asText().equals(intentId))
                .filter(it -> !it.get("status").asText().equals("failed"))
                .mapToLong(it -> it.get("amount").asLong())
                .sum();
        if (refunded + form.getLong("amount") > intent.get("amount").asLong()) {
            return error(400, INVALID, "code", "charge_already_refunded");
        }
        ObjectNode refund = object("re", "refund", form)
                .put("amount", form.getLong("amount"))
                .put("currency", intent.get("currency").asText())
                .put("payment_intent", intentId)
                .put("status", fault == Fault.PROCESSING ? "pending" : "succeeded");
        refunds.put(refund.get("id").asText(), refund);
        return ok(refund);
    }

    private Answer attach(String path, QueryParams form) {
        if (form.get("customer").contains("missing")) {
            return missing(400, "customer");
        }
        String token = path.replace("/v1/payment_methods/", "").replace("/attach", "");
        if (detached.contains(token)) {
            return error(400, INVALID, "message", "It was detached from a Customer, and may not be used again.");
        }
        cardOwners.put(token, form.get("customer"));
        return ok(card(token));
    }

    /** Detaching is for good, and Stripe refuses to do it twice. */
    private Answer detach(String token) {
        if (token.contains("missing")) {
            return missing(404, "payment_method");
        }
        if (cardOwners.remove(token) == null) {
            return error(400, INVALID, "message", "It is not attached to a customer so detachment is impossible.");
        }
        detached.add(token);
        return ok(card(token));
    }

    private ObjectNode card(String token) {
        ObjectNode method =
                node().put("id", token).put("object", "payment_method").put("type", "card");
        method.putObject("card")
                .put("brand", "visa")
                .put("last4", "4242")
                .put("exp_month", 8)
                .put("exp_year", 2031);
        return method.put("customer", cardOwners.get(token));
    }

    /** Ids of one kind sort in the order of their making. */
    private ObjectNode object(String prefix, String kind, QueryParams form) {
        ObjectNode object = node().put("id", prefix + "_" + (100_000_000 + ++ids))
                .put("object", kind)
                .put("created", Instant.now().getEpochSecond());
        ObjectNode metadata = object.putObject("metadata");
        form.forEach((name, value) -> {
            if (name.startsWith("metadata[")) {
                metadata.put(name.substring("metadata[".length(), name.length() - 1), value);
            }
        });
        return object;
    }

    private static List<ObjectNode> withStatus(Map<String, ObjectNode> objects, String status) {
        return objects.values().stream()
                .filter(it -> it.get("status").asText().equals(status))
                .toList();
    }

    private static ObjectNode decline(String code) {
        return node().put("type", "card_error").put("code", "card_declined").put("decline_code", code);
    }

    private static Answer missing(int status, String param) {
        return error(status, INVALID, "code", "resource_missing", "param", param);
    }

    private static Answer ok(ObjectNode body) {
        return new Answer(200, body.toString());
    }

    private static ObjectNode node() {
        return JsonNodeFactory.instance.objectNode();
    }
}
