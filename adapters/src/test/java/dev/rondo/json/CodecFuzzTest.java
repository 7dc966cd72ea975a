package dev.rondo.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Message;
import dev.rondo.v1.CreateCouponRequest;
import dev.rondo.v1.CreateSubscriptionRequest;
import dev.rondo.v1.GetUpcomingInvoiceRequest;
import dev.rondo.v1.ListSubscriptionsRequest;
import dev.rondo.v1.RecordUsageBatchRequest;
import dev.rondo.v1.UpdatePlanRequest;
import dev.rondo.v1.UpdateSettingsRequest;
import dev.rondo.v1.UpdateSubscriptionRequest;
import dev.rondo.wire.ApiException;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** Input that follows a request's shape, with wrong values and damaged bytes mixed in, is read or refused by name. */
class CodecFuzzTest {
    private static final long SEED = Long.getLong("seed", 20260211);
    private static final int ROUNDS = 10_000;
    private static final List<Message> REQUESTS = List.of(
            CreateSubscriptionRequest.getDefaultInstance(),
            UpdateSubscriptionRequest.getDefaultInstance(),
            ListSubscriptionsRequest.getDefaultInstance(),
            GetUpcomingInvoiceRequest.getDefaultInstance(),
            UpdatePlanRequest.getDefaultInstance(),
            CreateCouponRequest.getDefaultInstance(),
            UpdateSettingsRequest.getDefaultInstance(),
            RecordUsageBatchRequest.getDefaultInstance());
    private static final List<String> VALUES = List.of("""
            null true 0 -0 7 -1 1.5 2147483648 1e999999999 1e-999999999 0e999999999 1E+2147483648 \
            99999999999999999999 "" "month" "ACTIVE" "19.99" "007" "\\u0000" "\\ud83d\\ude00" "%" "%zz" "a,b" \
            "2024-01-31T00:00:00Z" "0000-01-01T00:00:00+18:00" "+999999999-12-31T23:59:59-18:00" \
            "sub_00000000000000000000000011" "sub_ZZZZZZZZZZZZZZZZZZZZZZZZZZ" [] {} [null] [[]] {"":null} {"k":"v"} {"k":3}\
            """.split(" ", -1));

    private final Random random = new Random(SEED);
    private int accepted;
    private int refused;

    @Test
    void bodies() {
        for (int round = 0; round < ROUNDS; round++) {
            Message prototype = pick(REQUESTS);
            byte[] body = damage(object(prototype.getDescriptorForType()));
            read(prototype, new String(body, UTF_8), reader -> reader.body(StrictJson.parse(body)));
        }
        assertBothOutcomesWereCommon();
    }

    @Test
    void queries() {
        for (int round = 0; round < ROUNDS; round++) {
            Message prototype = pick(REQUESTS);
            var pairs = new StringJoiner("&");
            for (int i = random.nextInt(4); i >= 0; i--) {
                String key = random.nextInt(5) == 0 ? pick(List.of("[k]", "[]", "[", "]")) : "";
                pairs.add(property(prototype.getDescriptorForType()).name() + key + "="
                        + pick(VALUES).replace("\"", ""));
            }
            String query = new String(damage(pairs.toString()), UTF_8);
            read(prototype, query, reader -> reader.query(QueryString.parse(query)));
        }
        assertBothOutcomesWereCommon();
    }

    private void read(Message prototype, String input, Consumer<RequestReader> feed) {
        var reader = new RequestReader(prototype);
        ApiException objection;
        try {
            feed.accept(reader);
            objection = reader.objection();
            assertThat(JsonWriter.bytes(reader.request(), Style.PREFIXED)).endsWith('}');
        } catch (ApiException e) {
            objection = e;
        } catch (RuntimeException e) {
            throw new AssertionError("Seed " + SEED + " broke the codec with " + input, e);
        }
        if (objection == null) {
            accepted++;
        } else {
            refused++;
            assertThat(ApiException.from(objection.toProto()).code()).as(input).isEqualTo("validation_error");
        }
    }

    private void assertBothOutcomesWereCommon() {
        assertThat(accepted).isGreaterThan(ROUNDS / 20);
        assertThat(refused).isGreaterThan(ROUNDS / 20);
    }

    private String object(Descriptor type) {
        var members = new StringJoiner(",", "{", "}");
        for (int i = random.nextInt(3); i >= 0; i--) {
            Property property = property(type);
            boolean descend = property.kind() == Property.Kind.MESSAGE && random.nextInt(4) > 0;
            String value = descend ? object(property.field().getMessageType()) : pick(VALUES);
            boolean wrap = property.field().isRepeated() && random.nextBoolean();
            members.add('"' + property.name() + "\":" + (wrap ? "[" + value + "]" : value));
        }
        return members.toString();
    }

    private byte[] damage(String text) {
        byte[] bytes = text.getBytes(UTF_8);
        while (random.nextInt(4) == 0) {
            bytes[random.nextInt(bytes.length)] =
                    (byte) (random.nextBoolean() ? random.nextInt() : "{}[]\",:\\%&=".charAt(random.nextInt(11)));
        }
        return bytes;
    }

    private Property property(Descriptor type) {
        return pick(List.copyOf(Shape.of(type).members().values())).get(0);
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
