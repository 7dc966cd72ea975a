package dev.rondo.platform.rpc;

import static dev.rondo.testing.Shop.merchantAt;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.google.protobuf.Descriptors;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.rondo.testing.Reply;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestServer;
import dev.rondo.testing.Visitor;
import dev.rondo.v1.OptionsProto;
import dev.rondo.wire.Headers;
import io.grpc.CallOptions;
import io.grpc.ClientInterceptors;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.protobuf.ProtoMethodDescriptorSupplier;
import io.grpc.reflection.v1.ServerReflectionGrpc;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.MetadataUtils;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Walks every RPC that the server's reflection lists, so a new one is covered without being named here. */
class EveryRpcTest {
    private record Rpc(MethodDescriptor<Message, Message> method, Descriptors.MethodDescriptor described) {
        String scope() {
            return described.getOptions().getExtension(OptionsProto.scope);
        }

        /** Whether it takes a key with some scope, and not a link's token. */
        boolean ofKey() {
            return scope().contains(":") && !scope().startsWith("link");
        }

        Message empty() {
            return ((MethodDescriptor.PrototypeMarshaller<Message>) method.getRequestMarshaller())
                    .getMessagePrototype();
        }
    }

    /** Enough for a request to pass validation and reach its ids. */
    private static final Map<String, String> SAMPLE_TEXT = Map.of(
            "meter",
            "calls",
            "quantity",
            "1",
            "billing_id",
            "card_visa",
            "coupon_code",
            "ANY",
            "trial_end",
            "2030-01-01",
            "name",
            "Name",
            "code",
            "CODE",
            "percentage",
            "5",
            "description",
            "Text",
            "currency",
            "usd");

    private final Shop owner = merchantAt("2026-01-01");
    private final Shop stranger = merchantAt("2026-01-01");

    @TestFactory
    Stream<DynamicTest> refusesAMissingKey() throws Exception {
        return each(rpc -> !rpc.scope().equals("none"), rpc -> {
            assertThat(statusOf(rpc, rpc.empty(), null)).isEqualTo(Status.Code.UNAUTHENTICATED);
            String wrongKind = rpc.scope().equals("admin") ? owner.key() : TestServer.ADMIN_TOKEN;
            assertThat(statusOf(rpc, rpc.empty(), wrongKind)).isEqualTo(Status.Code.UNAUTHENTICATED);
        });
    }

    @Test
    void aKeyIsNoLinkAndOneLinkIsNotAnother() throws Exception {
        String link = owner.post("/v1/payment_links", "{'plan_code':'" + owner.plan(1000) + "'}")
                .text("/url")
                .replaceFirst(".*/", "");
        for (Rpc rpc : all()) {
            if (rpc.scope().startsWith("link")) {
                assertThat(statusOf(rpc, rpc.empty(), owner.key()))
                        .as(rpc.described().getName())
                        .isEqualTo(Status.Code.UNAUTHENTICATED);
            }
            if (!Set.of("none", "link", "link:payment").contains(rpc.scope())) {
                assertThat(statusOf(rpc, rpc.empty(), link))
                        .as(rpc.described().getName())
                        .isEqualTo(Status.Code.UNAUTHENTICATED);
            }
        }
    }

    @TestFactory
    Stream<DynamicTest> refusesAMissingScope() throws Exception {
        List<String> all = Reply.column(owner.get("/v1/identity").json().get("scopes"), "");
        return each(rpc -> rpc.ofKey(), rpc -> {
            assertThat(all).contains(rpc.scope());
            String others = all.stream()
                    .filter(scope -> !scope.equals(rpc.scope()))
                    .collect(Collectors.joining("','", "['", "']"));
            assertThat(statusOf(
                            rpc,
                            rpc.empty(),
                            owner.withKey("'scopes':" + others).key()))
                    .isEqualTo(Status.Code.PERMISSION_DENIED);
        });
    }

    @TestFactory
    Stream<DynamicTest> refusesAnotherMerchantsIds() throws Exception {
        Map<String, String> ids = ownersIds();
        return each(
                rpc -> rpc.ofKey()
                        && !rpc.method().getType().equals(MethodDescriptor.MethodType.SERVER_STREAMING)
                        && hasId(rpc.described().getInputType()),
                rpc -> {
                    Message request = filled(rpc.empty().toBuilder(), ids);
                    Status.Code status = statusOf(rpc, request, stranger.key());
                    if (status == Status.Code.OK) {
                        Message list = call(rpc, request, stranger.key());
                        assertThat(list.getRepeatedFieldCount(
                                        list.getDescriptorForType().findFieldByName("data")))
                                .as("a filter finds nothing")
                                .isZero();
                    } else {
                        assertThat(status)
                                .isEqualTo(
                                        rpc.described().getName().equals("UpdateRecurringGift")
                                                ? Status.Code.PERMISSION_DENIED
                                                : Status.Code.NOT_FOUND);
                    }
                });
    }

    private Map<String, String> ownersIds() {
        var plan = owner.plan(1000, "'components':[{'code':'calls','type':'metered','unit_amount':1}]");
        var coupon = owner.coupon("ANY", "'percentage':5,'duration':'forever'");
        var endpoint = owner.post("/v1/webhook_endpoints", "{'url':'http://127.0.0.1:1/'}")
                .id();
        Reply subscription = owner.subscription(owner.subscribe(plan, "'coupon_code':'ANY'"));
        Map<String, String> ids = new HashMap<>(
                Map.of("cpn", coupon, "key", owner.post("/v1/keys", "{}").id()));
        Map.of(
                        "sub",
                        "/id",
                        "cus",
                        "/customer_id",
                        "plan",
                        "/plan/id",
                        "inv",
                        "/latest_invoice_id",
                        "dsc",
                        "/discounts/0/id",
                        "pm",
                        "/payment_method/id")
                .forEach((prefix, field) -> ids.put(prefix, subscription.text(field)));
        ids.put("we", endpoint);
        ids.put(
                "cs",
                owner.post("/v1/checkout_sessions", "{'plan_code':'" + plan + "'}")
                        .id());
        ids.put(
                "plink",
                owner.post("/v1/payment_links", "{'plan_code':'" + plan + "'}").id());
        String form = owner.patch("/v1/settings", "{'emails':{'enabled':true}}").text("/cancellation_url");
        new Visitor().open(form).submit("name", "Nobody", "email", "nobody@example.com");
        owner.invoice(owner.customer("card_disputed"), 1000);
        owner.advanceTo("2026-01-01");
        Map.of("creq", "cancellation_requests", "dp", "disputes", "em", "emails")
                .forEach((prefix, list) ->
                        ids.put(prefix, owner.get("/v1/" + list).text("/data/0/id")));
        ids.put(
                "txr",
                owner.post("/v1/catalog/tax_rates", "{'name':'VAT','percentage':19,'country':'DE'}")
                        .id());
        ids.put("cn", owner.creditNote(ids.get("inv")).id());
        ids.put("crd", owner.get("/v1/customers/" + ids.get("cus") + "/credits").text("/data/0/id"));
        ids.put(
                "chg",
                owner.post("/v1/subscriptions/" + ids.get("sub") + "/charges", "{'description':'A','amount':1}")
                        .id());
        await().until(() -> !owner.get("/v1/webhook_endpoints/" + endpoint + "/deliveries")
                .column("/id")
                .isEmpty());
        ids.put(
                "wd",
                owner.get("/v1/webhook_endpoints/" + endpoint + "/deliveries").text("/data/0/id"));
        return ids;
    }

    private static boolean hasId(Descriptors.Descriptor type) {
        return type.getFields().stream()
                .anyMatch(field -> isId(field) || (field.getName().equals("events") && hasId(field.getMessageType())));
    }

    private static boolean isId(FieldDescriptor field) {
        return field.getOptions().hasExtension(OptionsProto.idPrefix);
    }

    private static Message filled(Message.Builder request, Map<String, String> ids) {
        for (FieldDescriptor field : request.getDescriptorForType().getFields()) {
            String name = field.getName();
            boolean required = field.getOptions()
                    .getExtension(build.buf.validate.ValidateProto.field)
                    .getRequired();
            Object value = null;
            if (isId(field) && (!field.hasPresence() || name.equals("plan_id"))) {
                value = requireNonNull(
                        ids.get(field.getOptions().getExtension(OptionsProto.idPrefix)),
                        () -> "no sample for " + field.getFullName());
            } else if (name.equals("events") || (required && field.isRepeated())) {
                Message.Builder item = request.newBuilderForField(field);
                value = filled(item, ids);
            } else if (field.getJavaType() == FieldDescriptor.JavaType.ENUM
                    && !field.isRepeated()
                    && (required || name.equals("status"))) {
                value = field.getEnumType().getValues().get(1);
            } else if (field.getJavaType() == FieldDescriptor.JavaType.STRING
                    && (required || name.equals("percentage"))) {
                value = name.equals("unit_amount") ? "1" : SAMPLE_TEXT.get(name);
            }
            if (required && field.getJavaType() == FieldDescriptor.JavaType.LONG) {
                value = name.equals("amount") ? 1L : 0L;
            }
            if (value != null) {
                request = field.isRepeated() ? request.addRepeatedField(field, value) : request.setField(field, value);
            }
        }
        return request.build();
    }

    private static Stream<DynamicTest> each(Predicate<Rpc> applies, Consumer<Rpc> check) throws Exception {
        List<Rpc> rpcs = all().stream().filter(applies).toList();
        assertThat(rpcs).hasSizeGreaterThan(30);
        return rpcs.stream().map(rpc -> dynamicTest(rpc.described().getName(), () -> check.accept(rpc)));
    }

    @SuppressWarnings("unchecked")
    private static List<Rpc> all() throws Exception {
        var reflection = ServerReflectionGrpc.newBlockingV2Stub(
                        TestServer.shared().channel())
                .serverReflectionInfo();
        reflection.write(
                ServerReflectionRequest.newBuilder().setListServices("").build());
        var services = reflection.read().getListServicesResponse().getServiceList();
        reflection.halfClose();
        List<Rpc> rpcs = new ArrayList<>();
        for (var service : services.stream()
                .filter(it -> it.getName().startsWith("rondo."))
                .toList()) {
            var descriptor = (io.grpc.ServiceDescriptor) Class.forName("dev." + service.getName() + "Grpc")
                    .getMethod("getServiceDescriptor")
                    .invoke(null);
            for (MethodDescriptor<?, ?> method : descriptor.getMethods()) {
                rpcs.add(new Rpc(
                        (MethodDescriptor<Message, Message>) method,
                        ((ProtoMethodDescriptorSupplier) method.getSchemaDescriptor()).getMethodDescriptor()));
            }
        }
        return rpcs;
    }

    private static Status.Code statusOf(Rpc rpc, Message request, String key) {
        Throwable failure = catchThrowable(() -> call(rpc, request, key));
        return failure == null ? Status.Code.OK : Status.fromThrowable(failure).getCode();
    }

    private static Message call(Rpc rpc, Message request, String key) {
        var metadata = new Metadata();
        if (key != null) {
            metadata.put(Headers.API_KEY, key);
        }
        var channel = ClientInterceptors.intercept(
                TestServer.shared().channel(), MetadataUtils.newAttachHeadersInterceptor(metadata));
        return ClientCalls.blockingUnaryCall(
                channel, rpc.method(), CallOptions.DEFAULT.withDeadlineAfter(30, TimeUnit.SECONDS), request);
    }
}
