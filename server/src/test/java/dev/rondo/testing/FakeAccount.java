package dev.rondo.testing;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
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
 * One account at {@link FakeStripe}. Every {@code pm_} token and customer exists, unless it has "missing" in it. Of Stripe's {@code pm_card_} names, each stands for a new card whenever it is read. As at
 * Stripe, a key replays the first answer to a request that began to run, and refuses other parameters.
 */
public final class FakeAccount {
    record Answer(int status, String body, boolean replayed) {
        Answer(int status, String body) {
            this(status, body, false);
        }
    }

    private record Remembered(QueryParams request, Answer answer) {}

    static final Answer HANG_UP = new Answer(0, "hang up");
    static final Answer SILENCE = new Answer(0, "silence");

    private static final String INTENTS = "/v1/payment_intents";
    private static final String REFUNDS = "/v1/refunds";
    private static final String CUSTOMERS = "/v1/customers";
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
    private final Set<String> deletedCustomers = new HashSet<>();
    private final Set<String> readOnly = new HashSet<>();
    private final Queue<Long> admitted = new ArrayDeque<>();
    private int perSecond = Integer.MAX_VALUE;
    private long minimum = 50;
    private int rateLimited;
    private int customers;
    private final FakeSessions sessions = new FakeSessions(this);
    private final NavigableMap<String, ObjectNode> disputes = new TreeMap<>();
    private final NavigableMap<String, ObjectNode> events = new TreeMap<>();
    private final Map<String, ObjectNode> replaced = new HashMap<>();

    /** Answers 429 to requests to charge or refund beyond this many in any second. */
    public synchronized void limitRate(int requestsPerSecond) {
        perSecond = requestsPerSecond;
    }

    /** As for an account that settles in another currency, whose minimum is worth more cents. */
    public synchronized void raiseMinimum(long cents) {
        minimum = cents;
    }

    /** How many requests went over that limit. */
    public synchronized int rateLimited() {
        return rateLimited;
    }

    /** How many customers were made. */
    public synchronized int customers() {
        return customers;
    }

    /** As for a restricted key that may not write a resource, such as {@code refunds}. */
    public synchronized void denyWriting(String resource) {
        readOnly.add(resource);
    }

    /** As from Stripe's dashboard. Its cards are detached with it. */
    public synchronized void deleteCustomer(String id) {
        deletedCustomers.add(id);
        List.copyOf(cardOwners.keySet()).stream()
                .filter(token -> id.equals(cardOwners.get(token)))
                .forEach(this::detach);
    }

    /** Fails the debits that are processing. Their errors are no card errors. */
    public synchronized void bounce(String code) {
        withStatus(intents, "processing")
                .forEach(intent -> intent.put("status", "requires_payment_method")
                        .set("last_payment_error", node().put("type", INVALID).put("code", code)));
    }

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

    public synchronized void attachByHand(String token, String customer) {
        cardOwners.put(token, customer);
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
        if (succeeded) {
            withStatus(intents, "processing").forEach(intent -> intent.put("status", "succeeded"));
        } else {
            bounce("insufficient_funds");
        }
        withStatus(refunds, "pending").forEach(refund -> refund.put("status", succeeded ? "succeeded" : "failed"));
    }

    /** As when the bank sends back refunds that had succeeded. */
    public synchronized void returnRefunds() {
        refunds().forEach(refund -> tell("refund.failed", refund.put("status", "failed")));
    }

    /** The cardholder disputes a charge. Returns the dispute's id. */
    public synchronized String dispute(String intentId, long amount) {
        ObjectNode dispute = object("du", "dispute", QueryParams.of())
                .put("payment_intent", intentId)
                .put("amount", amount)
                .put("currency", intents.get(intentId).get("currency").asText())
                .put("reason", "fraudulent")
                .put("status", "needs_response");
        disputes.put(dispute.get("id").asText(), dispute);
        tell("charge.dispute.created", dispute);
        return dispute.get("id").asText();
    }

    public synchronized void closeDispute(String id, String status) {
        tell("charge.dispute.closed", disputes.get(id).put("status", status));
    }

    /** As when the bank tells the card networks of a new number. */
    public synchronized void replaceCard(String token, String lastFour, int expiryYear) {
        replaced.put(token, node().put("last4", lastFour).put("exp_year", expiryYear));
        tell("payment_method.automatically_updated", card(token));
    }

    /** The body of each event's webhook, oldest first. */
    public synchronized List<String> events() {
        return events.values().stream().map(ObjectNode::toString).toList();
    }

    public synchronized long openSessions() {
        return sessions.open();
    }

    synchronized String finishSession(String id, String cardKind) {
        return sessions.finish(id, cardKind);
    }

    /** Adds an event with the object as it is now. */
    void tell(String type, ObjectNode about) {
        ObjectNode event =
                object("evt", "event", QueryParams.of()).put("type", type).put("api_version", "2020-08-27");
        event.putObject("data").set("object", about.deepCopy());
        events.put(event.get("id").asText(), event);
    }

    @CanIgnoreReturnValue
    String addIntent(ObjectNode intent) {
        intents.put(intent.get("id").asText(), intent);
        return intent.get("id").asText();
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
            String token = id.startsWith("pm_card_") ? "pm_" + ++ids + id.substring("pm_card".length()) : id;
            return id.contains("missing") ? missing(404, "payment_method") : ok(card(token));
        }
        if (path.startsWith(CUSTOMERS)) {
            return customer(id);
        }
        if (path.startsWith(FakeSessions.PATH) || path.startsWith("/v1/setup_intents/")) {
            return sessions.get(id);
        }
        String kind = path.split("/", -1)[2];
        NavigableMap<String, ObjectNode> objects = Map.of(
                        "payment_intents", intents, "refunds", refunds, "disputes", disputes, "events", events)
                .get(kind);
        if (!id.equals(kind)) {
            return objects.containsKey(id) ? ok(objects.get(id)) : missing(404, "id");
        }
        int limit = query.getInt("limit", 10);
        List<ObjectNode> found =
                objects.headMap(query.get("starting_after", "~"), false).descendingMap().values().stream()
                        .filter(it -> it.get("created").asLong() >= query.getLong("created[gte]", 0))
                        .filter(it -> Stream.of("customer", "payment_intent")
                                .allMatch(name -> !query.contains(name)
                                        || it.path(name).asText().equals(query.get(name))))
                        .filter(it -> !kind.equals("events")
                                || query.stream()
                                        .anyMatch(given -> given.getKey().startsWith("types[")
                                                && given.getValue()
                                                        .equals(it.get("type").asText())))
                        .limit(limit + 1L)
                        .toList();
        ObjectNode list = node().put("object", "list").put("has_more", found.size() > limit);
        list.putArray("data").addAll(found.stream().limit(limit).toList());
        return ok(list);
    }

    synchronized Answer delete(String path) {
        String id = path.substring(path.lastIndexOf('/') + 1);
        deleteCustomer(id);
        return customer(id);
    }

    /** @param pages how the addresses of its Checkout pages begin */
    synchronized Answer post(String path, QueryParams form, String key, String pages) {
        if (readOnly.contains(path.split("/", -1)[2])) {
            return error(403, INVALID, "message", "The provided key does not have the required permissions.");
        }
        if (path.startsWith(CUSTOMERS + "/")) {
            return customer(path.substring(CUSTOMERS.length() + 1));
        }
        if (path.startsWith(FakeSessions.PATH)) {
            return once(
                    key,
                    form,
                    () -> path.endsWith("/expire")
                            ? sessions.expire(path.split("/", -1)[4])
                            : sessions.create(form, pages));
        }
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
            return once(key, form, () -> path.equals(CUSTOMERS) ? newCustomer(form) : attach(path, form));
        }
        if (form.isEmpty()) {
            return error(400, INVALID, "code", "parameter_missing");
        }
        requests++;
        if (overLimit()) {
            return error(429, INVALID, "code", "rate_limit");
        }
        if (form.contains("payment_method")
                && form.contains("customer")
                && !detached.contains(form.get("payment_method"))) {
            // An imported card was attached before Rondo heard of it.
            cardOwners.putIfAbsent(form.get("payment_method"), form.get("customer"));
        }
        Fault fault = script.isEmpty() ? otherwise.get() : script.remove();
        return switch (fault) {
            case LOST_REQUEST -> HANG_UP;
            case CONFLICT -> error(409, "idempotency_error", "code", "idempotency_key_in_use");
            case RATE_LIMITED -> error(429, INVALID, "code", "rate_limit");
            case LOCK_TIMEOUT -> error(429, INVALID, "code", "lock_timeout");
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
        boolean replayed = keys.containsKey(key);
        Remembered first = keys.computeIfAbsent(key, absent -> new Remembered(form, work.get()));
        return first.request().equals(form)
                ? new Answer(first.answer().status(), first.answer().body(), replayed)
                : error(400, "idempotency_error");
    }

    private boolean overLimit() {
        long now = System.nanoTime();
        while (!admitted.isEmpty() && now - admitted.peek() > 1_000_000_000L) {
            admitted.remove();
        }
        if (admitted.size() >= perSecond) {
            rateLimited++;
            return true;
        }
        admitted.add(now);
        return false;
    }

    private Answer newCustomer(QueryParams form) {
        customers++;
        return ok(object("cus", "customer", form));
    }

    private Answer customer(String id) {
        return id.contains("missing")
                ? missing(404, "id")
                : ok(node().put("id", id).put("object", "customer").put("deleted", deletedCustomers.contains(id)));
    }

    private boolean gone(String customer) {
        return customer.contains("missing") || deletedCustomers.contains(customer);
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
        if (gone(form.get("customer"))) {
            return missing(400, "customer");
        }
        String token = form.get("payment_method");
        if (token.contains("missing")) {
            return missing(400, "payment_method");
        }
        if (fault == Fault.CARD_DETACHED) {
            detach(token);
        }
        if (detached.contains(token)) {
            return error(400, INVALID, "message", "It was detached from a Customer, and may not be used again.");
        }
        if (form.getLong("amount") > 99_999_999) {
            return error(400, INVALID, "code", "amount_too_large", "param", "amount");
        }
        if (form.contains("currency", "usd") && form.getLong("amount") < minimum) {
            return error(400, INVALID, "code", "amount_too_small", "param", "amount");
        }
        ObjectNode intent = object("pi", "payment_intent", form)
                .put("amount", form.getLong("amount"))
                .put("currency", form.get("currency"))
                .put("customer", form.get("customer"))
                .put("status", fault == Fault.PROCESSING ? "processing" : "succeeded");
        addIntent(intent);
        String code = declineCode(token, fault);
        if (code == null) {
            return ok(intent);
        }
        ObjectNode decline = decline(code);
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
        tell("refund.created", refund);
        return ok(refund);
    }

    private Answer attach(String path, QueryParams form) {
        if (gone(form.get("customer"))) {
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
        tell("payment_method.detached", card(token));
        return ok(card(token));
    }

    private ObjectNode card(String token) {
        ObjectNode method =
                node().put("id", token).put("object", "payment_method").put("type", "card");
        method.putObject("card")
                .put("brand", "visa")
                .put("last4", "4242")
                .put("exp_month", 8)
                .put("exp_year", 2031)
                .setAll(replaced.getOrDefault(token, node()));
        return method.put("customer", cardOwners.get(token));
    }

    /** Ids of one kind sort in the order of their making. */
    ObjectNode object(String prefix, String kind, QueryParams form) {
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

    private static String declineCode(String token, Fault fault) {
        if (token.endsWith("_authenticationRequired")) {
            return "authentication_required";
        }
        if (token.endsWith("_chargeCustomerFail")) {
            return "generic_decline";
        }
        return fault == Fault.DECLINE ? "insufficient_funds" : fault == Fault.HARD_DECLINE ? "stolen_card" : null;
    }

    private static ObjectNode decline(String code) {
        return node().put("type", "card_error").put("code", "card_declined").put("decline_code", code);
    }

    private static Answer missing(int status, String param) {
        return error(status, INVALID, "code", "resource_missing", "param", param);
    }

    static Answer ok(ObjectNode body) {
        return new Answer(200, body.toString());
    }

    private static ObjectNode node() {
        return JsonNodeFactory.instance.objectNode();
    }
}
