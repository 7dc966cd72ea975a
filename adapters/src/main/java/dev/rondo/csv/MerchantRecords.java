package dev.rondo.csv;

import dev.rondo.v1.CreditNoteServiceGrpc;
import dev.rondo.v1.ImportServiceGrpc;
import dev.rondo.v1.ImportSubscriptionsRequest;
import dev.rondo.v1.ImportSubscriptionsResponse;
import dev.rondo.v1.InvoiceServiceGrpc;
import dev.rondo.v1.JournalServiceGrpc;
import dev.rondo.v1.ListCreditNotesRequest;
import dev.rondo.v1.ListCreditNotesResponse;
import dev.rondo.v1.ListInvoicesRequest;
import dev.rondo.v1.ListInvoicesResponse;
import dev.rondo.v1.ListJournalEntriesRequest;
import dev.rondo.v1.ListJournalEntriesResponse;
import dev.rondo.v1.ListSubscriptionsRequest;
import dev.rondo.v1.ListSubscriptionsResponse;
import dev.rondo.v1.SubscriptionServiceGrpc;
import dev.rondo.wire.ApiException;
import io.grpc.Channel;
import io.grpc.StatusRuntimeException;
import java.util.function.Supplier;

/** One merchant's records, over gRPC or REST. A refusal is an {@link ApiException}. */
public interface MerchantRecords {
    ImportSubscriptionsResponse importSubscriptions(ImportSubscriptionsRequest request);

    ListSubscriptionsResponse listSubscriptions(ListSubscriptionsRequest request);

    ListInvoicesResponse listInvoices(ListInvoicesRequest request);

    ListCreditNotesResponse listCreditNotes(ListCreditNotesRequest request);

    ListJournalEntriesResponse listJournalEntries(ListJournalEntriesRequest request);

    /**
     * Over gRPC.
     *
     * @param channel adds the merchant's credentials, and no idempotency key, to each call
     */
    static MerchantRecords over(Channel channel) {
        return new MerchantRecords() {
            @Override
            public ImportSubscriptionsResponse importSubscriptions(ImportSubscriptionsRequest request) {
                return call(() -> ImportServiceGrpc.newBlockingStub(channel).importSubscriptions(request));
            }

            @Override
            public ListSubscriptionsResponse listSubscriptions(ListSubscriptionsRequest request) {
                return call(
                        () -> SubscriptionServiceGrpc.newBlockingStub(channel).listSubscriptions(request));
            }

            @Override
            public ListInvoicesResponse listInvoices(ListInvoicesRequest request) {
                return call(() -> InvoiceServiceGrpc.newBlockingStub(channel).listInvoices(request));
            }

            @Override
            public ListCreditNotesResponse listCreditNotes(ListCreditNotesRequest request) {
                return call(() -> CreditNoteServiceGrpc.newBlockingStub(channel).listCreditNotes(request));
            }

            @Override
            public ListJournalEntriesResponse listJournalEntries(ListJournalEntriesRequest request) {
                return call(() -> JournalServiceGrpc.newBlockingStub(channel).listJournalEntries(request));
            }
        };
    }

    private static <R> R call(Supplier<R> call) {
        try {
            return call.get();
        } catch (StatusRuntimeException e) {
            throw ApiException.from(e);
        }
    }
}
