package dev.rondo.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.Message;
import dev.rondo.csv.MerchantRecords;
import dev.rondo.json.Json;
import dev.rondo.json.JsonWriter;
import dev.rondo.json.RequestReader;
import dev.rondo.json.Style;
import dev.rondo.v1.ImportSubscriptionsRequest;
import dev.rondo.v1.ImportSubscriptionsResponse;
import dev.rondo.v1.ListCreditNotesRequest;
import dev.rondo.v1.ListCreditNotesResponse;
import dev.rondo.v1.ListInvoicesRequest;
import dev.rondo.v1.ListInvoicesResponse;
import dev.rondo.v1.ListJournalEntriesRequest;
import dev.rondo.v1.ListJournalEntriesResponse;
import dev.rondo.v1.ListSubscriptionsRequest;
import dev.rondo.v1.ListSubscriptionsResponse;
import dev.rondo.wire.ApiException;
import io.grpc.Status;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** A merchant's records over REST. Any refusal but the rate limit's is a {@link CommandFailure}. */
final class RestRecords implements MerchantRecords {
    private static final int TOO_MANY_REQUESTS = 429;

    private final RestClient client;

    RestRecords(RestClient client) {
        this.client = client;
    }

    @Override
    public ImportSubscriptionsResponse importSubscriptions(ImportSubscriptionsRequest request) {
        JsonNode body;
        try {
            body = RestClient.MAPPER.readTree(JsonWriter.bytes(request, Style.EPD));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return (ImportSubscriptionsResponse) call(
                ImportSubscriptionsResponse.getDefaultInstance(), () -> client.post("/v1/import/subscriptions", body));
    }

    @Override
    public ListSubscriptionsResponse listSubscriptions(ListSubscriptionsRequest request) {
        return (ListSubscriptionsResponse) call(
                ListSubscriptionsResponse.getDefaultInstance(),
                () -> client.get("/v1/subscriptions?" + query(request)));
    }

    @Override
    public ListInvoicesResponse listInvoices(ListInvoicesRequest request) {
        return (ListInvoicesResponse)
                call(ListInvoicesResponse.getDefaultInstance(), () -> client.get("/v1/invoices?" + query(request)));
    }

    @Override
    public ListCreditNotesResponse listCreditNotes(ListCreditNotesRequest request) {
        return (ListCreditNotesResponse) call(
                ListCreditNotesResponse.getDefaultInstance(), () -> client.get("/v1/credit_notes?" + query(request)));
    }

    @Override
    public ListJournalEntriesResponse listJournalEntries(ListJournalEntriesRequest request) {
        return (ListJournalEntriesResponse) call(
                ListJournalEntriesResponse.getDefaultInstance(), () -> client.get("/v1/journal?" + query(request)));
    }

    private static String query(Message request) {
        return request.getAllFields().entrySet().stream()
                .map(field -> field.getKey().getName() + "=" + RestClient.encode(text(field.getValue())))
                .collect(Collectors.joining("&"));
    }

    private static String text(Object value) {
        return value instanceof List<?> items
                ? items.stream().map(String::valueOf).collect(Collectors.joining(","))
                : value.toString();
    }

    /** Members that the message lacks, such as {@code object} or a newer server's, are passed over. */
    private static Message call(Message replyType, Supplier<JsonNode> call) {
        try {
            var reader = new RequestReader(replyType);
            reader.body(members(call.get()));
            return reader.request();
        } catch (CommandFailure failure) {
            if (failure.status() == TOO_MANY_REQUESTS) {
                throw new ApiException(
                        Status.Code.RESOURCE_EXHAUSTED, "rate_limit_exceeded", String.valueOf(failure.getMessage()));
            }
            throw failure;
        }
    }

    private static Json.Members members(JsonNode object) {
        Map<String, Json> members = new LinkedHashMap<>();
        object.properties().forEach(member -> members.put(member.getKey(), json(member.getValue())));
        return new Json.Members(members);
    }

    private static Json json(JsonNode node) {
        return switch (node.getNodeType()) {
            case OBJECT -> members(node);
            case ARRAY ->
                new Json.Items(node.valueStream().map(RestRecords::json).toList());
            case STRING -> new Json.Text(node.asText());
            case NUMBER -> new Json.Numeral(node.asText());
            case BOOLEAN -> node.asBoolean() ? Json.Literal.TRUE : Json.Literal.FALSE;
            default -> Json.Literal.NULL;
        };
    }
}
