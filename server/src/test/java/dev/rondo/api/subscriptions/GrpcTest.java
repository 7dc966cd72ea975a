package dev.rondo.api.subscriptions;

import static dev.rondo.testing.Shop.merchantAt;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.protobuf.FieldMask;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.rpc.BadRequest;
import com.google.rpc.ErrorInfo;
import dev.rondo.testing.Api;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestServer;
import dev.rondo.v1.BillingCycle;
import dev.rondo.v1.CreateSubscriptionRequest;
import dev.rondo.v1.GetPlanRequest;
import dev.rondo.v1.GetSubscriptionRequest;
import dev.rondo.v1.Interval;
import dev.rondo.v1.ListPlansRequest;
import dev.rondo.v1.ListSubscriptionsRequest;
import dev.rondo.v1.PauseSubscriptionRequest;
import dev.rondo.v1.PlanServiceGrpc;
import dev.rondo.v1.Subscription;
import dev.rondo.v1.SubscriptionServiceGrpc;
import dev.rondo.v1.SubscriptionStatus;
import dev.rondo.v1.TerminateSubscriptionRequest;
import dev.rondo.v1.UpdateSubscriptionRequest;
import dev.rondo.wire.Times;
import io.grpc.Status;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.protobuf.StatusProto;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The documented operations through the generated client, on the gRPC port. */
class GrpcTest {
    private final Shop shop = merchantAt("2024-01-15");
    private final SubscriptionServiceGrpc.SubscriptionServiceBlockingStub subscriptions = shop.signed(
            SubscriptionServiceGrpc.newBlockingStub(TestServer.shared().channel()));
    private final PlanServiceGrpc.PlanServiceBlockingStub plans =
            shop.signed(PlanServiceGrpc.newBlockingStub(TestServer.shared().channel()));
    private final CreateSubscriptionRequest create = CreateSubscriptionRequest.newBuilder()
            .setCustomerId(shop.customer("card_visa"))
            .setPlanCode(shop.plan(2999))
            .build();

    private static void assertRefused(Runnable call, Status.Code status, String reason)
            throws InvalidProtocolBufferException {
        com.google.rpc.Status details = StatusProto.fromThrowable(catchThrowable(call::run));
        assertThat(details.getCode()).isEqualTo(status.value());
        assertThat(details.getDetails(0).unpack(ErrorInfo.class).getReason()).isEqualTo(reason);
    }

    @Test
    void aSubscriptionsWholeLife() throws InvalidProtocolBufferException {
        shop.coupon("SAVE10", "'percentage':10,'duration':'once'");
        var plan = plans.listPlans(ListPlansRequest.newBuilder()
                        .setSearch("2999")
                        .setActive(true)
                        .build())
                .getData(0);
        assertThat(plans.getPlan(GetPlanRequest.newBuilder().setId(plan.getId()).build()))
                .isEqualTo(plan);
        var cycle = BillingCycle.newBuilder()
                .setInterval(Interval.INTERVAL_MONTH)
                .setIntervalCount(1)
                .setAnchorDay(15)
                .build();
        Subscription created = subscriptions.createSubscription(create.toBuilder()
                .clearPlanCode()
                .setPlanId(plan.getId())
                .setBillingCycle(cycle)
                .setBillingCycles(12)
                .setCouponCode("SAVE10")
                .putMetadata("a", "1")
                .build());
        String id = created.getId();
        assertThat(created.getStatus()).isEqualTo(SubscriptionStatus.SUBSCRIPTION_STATUS_ACTIVE);
        assertThat(created.getAppliedCoupon().getDiscountAmount()).isEqualTo(300);
        assertThat(Times.instant(created.getEndDate())).isEqualTo("2025-01-15T00:00:00Z");
        assertThat(Api.json(new String(
                        dev.rondo.json.JsonWriter.bytes(created, dev.rondo.json.Style.EPD), StandardCharsets.UTF_8)))
                .as("every field, as REST shows it")
                .isEqualTo(shop.subscription(id).json());
        assertThat(subscriptions.getSubscription(
                        GetSubscriptionRequest.newBuilder().setId(id).build()))
                .isEqualTo(created);
        assertThat(subscriptions
                        .listSubscriptions(ListSubscriptionsRequest.newBuilder()
                                .setPlanId(plan.getId())
                                .addExpand("plan")
                                .addFields("status")
                                .build())
                        .getDataList())
                .containsExactly(Subscription.newBuilder()
                        .setId(id)
                        .setStatus(created.getStatus())
                        .setExpandedPlan(plan)
                        .build());

        var update = UpdateSubscriptionRequest.newBuilder()
                .setId(id)
                .putMetadata("b", "2")
                .setUpdateMask(FieldMask.newBuilder().addPaths("metadata.a"))
                .build();
        assertThat(subscriptions.updateSubscription(update).getMetadataMap()).isEqualTo(Map.of("b", "2"));
        subscriptions.pauseSubscription(
                PauseSubscriptionRequest.newBuilder().setId(id).build());
        shop.manage(id, "activate").has("{'data':{'status':'ACTIVE'}}");

        var terminate = TerminateSubscriptionRequest.newBuilder().setId(id).build();
        assertThat(subscriptions.terminateSubscription(terminate).getEffectiveDate())
                .isEqualTo(created.getCreatedAt());
        assertRefused(
                () -> subscriptions.terminateSubscription(terminate),
                Status.Code.FAILED_PRECONDITION,
                "ALREADY_CANCELED");
        assertRefused(
                () -> plans.getPlan(GetPlanRequest.newBuilder().setId(id).build()),
                Status.Code.NOT_FOUND,
                "RESOURCE_NOT_FOUND");
    }

    @Test
    void anIdempotencyKeyWorksInMetadata() throws InvalidProtocolBufferException {
        var keyed = shop.signed(
                SubscriptionServiceGrpc.newBlockingStub(TestServer.shared().channel()), "idempotency-key", "k");
        assertThat(keyed.createSubscription(create)).isEqualTo(keyed.createSubscription(create));
        assertRefused(
                () -> keyed.createSubscription(create.toBuilder().setAmount(1).build()),
                Status.Code.ABORTED,
                "IDEMPOTENCY_KEY_CONFLICT");
    }

    @Test
    void badFieldsComeAsBadRequestDetails() throws InvalidProtocolBufferException {
        var bad = create.toBuilder()
                .setTrialDays(-1)
                .setFirstPeriodValue(99)
                .setCouponCode("a\0")
                .build();
        BadRequest details = StatusProto.fromThrowable(catchThrowable(() -> subscriptions.createSubscription(bad)))
                .getDetails(1)
                .unpack(BadRequest.class);
        assertThat(details.getFieldViolationsList())
                .extracting(BadRequest.FieldViolation::getField)
                .containsExactlyInAnyOrder("trial_days", "first_period", "coupon_code");
    }

    @Test
    void healthNeedsNoKey() {
        assertThat(HealthGrpc.newBlockingStub(TestServer.shared().channel())
                        .check(HealthCheckRequest.getDefaultInstance())
                        .getStatus())
                .isEqualTo(HealthCheckResponse.ServingStatus.SERVING);
    }
}
