package dev.rondo.openapi;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.rondo.json.HttpBinding;
import dev.rondo.v1.ApiKeyProto;
import dev.rondo.v1.CatalogProto;
import dev.rondo.v1.ChargeProto;
import dev.rondo.v1.CreditNoteProto;
import dev.rondo.v1.CreditProto;
import dev.rondo.v1.CustomerProto;
import dev.rondo.v1.EventProto;
import dev.rondo.v1.InvoiceProto;
import dev.rondo.v1.JournalProto;
import dev.rondo.v1.MerchantProto;
import dev.rondo.v1.PlanProto;
import dev.rondo.v1.SettingsProto;
import dev.rondo.v1.SubscriptionServiceProto;
import dev.rondo.v1.UsageProto;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class OpenApiTest {
    private static final List<ServiceDescriptor> SERVICES = Stream.of(
                    SubscriptionServiceProto.getDescriptor(),
                    PlanProto.getDescriptor(),
                    CatalogProto.getDescriptor(),
                    CustomerProto.getDescriptor(),
                    InvoiceProto.getDescriptor(),
                    CreditNoteProto.getDescriptor(),
                    CreditProto.getDescriptor(),
                    ChargeProto.getDescriptor(),
                    JournalProto.getDescriptor(),
                    UsageProto.getDescriptor(),
                    EventProto.getDescriptor(),
                    SettingsProto.getDescriptor(),
                    ApiKeyProto.getDescriptor(),
                    MerchantProto.getDescriptor())
            .flatMap(file -> file.getServices().stream())
            .toList();
    private static JsonNode api;

    @BeforeAll
    static void build() throws IOException {
        api = new ObjectMapper().readTree(OpenApi.document(SERVICES));
    }

    @Test
    void everyRouteIsThereAndEveryReferenceResolves() {
        assertThat(HttpBinding.of(SERVICES)).isNotEmpty().allSatisfy(binding -> {
            JsonNode operation =
                    api.path("paths").path(binding.path()).path(binding.verb().toLowerCase(Locale.ROOT));
            assertThat(operation.path("responses").has(Integer.toString(binding.successStatus())))
                    .isTrue();
        });
        assertThat(api.findValuesAsText("operationId"))
                .doesNotHaveDuplicates()
                .contains("manageSubscription", "updateRecurringGift");
        assertThat(api.findValuesAsText("$ref"))
                .noneMatch(reference -> api.at(reference.substring(1)).isMissingNode());
    }

    @Test
    void commentsBecomeDescriptions() {
        assertThat(api.at("/paths/~1v1~1plans~1{id}/get/description").asText())
                .contains("Gets one plan.", "catalog:read");
        assertThat(schema("ComponentTier/properties/up_to/description")).contains("last unit");
        assertThat(schema("SubscriptionStatus/description"))
                .contains("`completed` (`ended` in the prefixed style): Ran its course.");
    }

    @Test
    void inputHasItsLimitsAndNeitherMaskNorPathField() {
        assertThat(schema("BillingCycleInput/required")).isEqualTo("[\"interval\",\"interval_count\"]");
        assertThat(schema("BillingCycleInput/properties/interval_count")).contains("\"minimum\":1,\"maximum\":365");
        assertThat(schema("UpdateCustomerRequest/properties"))
                .contains("\"maxProperties\":50", "{\"type\":[\"string\",\"null\"],\"maxLength\":500}")
                .doesNotContain("update_mask", "\"id\"");
    }

    @Test
    void repliesSayWhatMayBeNullOrMissing() {
        assertThat(schema("Invoice/properties/number/type")).isEqualTo("[\"integer\",\"null\"]");
        assertThat(schema("Invoice/properties/total/type")).isEqualTo("\"integer\"");
        assertThat(schema("Invoice/properties/subscription_id/type")).isEqualTo("[\"string\",\"null\"]");
        assertThat(schema("ApiKey/required")).contains("revoked_at").doesNotContain("secret");
        assertThat(schema("SubscriptionStatus/enum")).contains("completed", "ended", "failed", "incomplete_expired");
        assertThat(schema("SubscriptionPlan/required")).isEqualTo("[\"id\",\"name\",\"amount\",\"currency\"]");
    }

    @Test
    void bothKindsOfDocumentAreXmlInEitherSyntax() {
        for (String kind : List.of("invoices", "credit_notes")) {
            var operation = api.at("/paths/~1v1~1" + kind + "~1{id}~1xml/get");
            assertThat(operation.at("/responses/200/content").fieldNames())
                    .toIterable()
                    .containsExactly("application/xml");
            assertThat(operation.at("/parameters/1/name").asText()).isEqualTo("syntax");
        }
    }

    @Test
    void bothKindsOfDocumentArePdfs() {
        for (String kind : List.of("invoices", "credit_notes")) {
            assertThat(api.at("/paths/~1v1~1" + kind + "~1{id}~1pdf/get/responses/200/content")
                            .fieldNames())
                    .toIterable()
                    .containsExactly("application/pdf");
        }
    }

    private static String schema(String pointer) {
        return api.requiredAt("/components/schemas/" + pointer).toString();
    }
}
