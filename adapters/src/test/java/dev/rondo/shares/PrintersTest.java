package dev.rondo.shares;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rondo.documents.Pdf;
import dev.rondo.v1.InvoiceDocument;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The documents are empty, so that printing each fails at once. Only the order of their turns matters. */
class PrintersTest {
    @Test
    void whileAMerchantPrintsAHundredOfItsDocumentsWaitAndAnothersGoesAhead() {
        List<Runnable> first = new ArrayList<>();
        List<CompletableFuture<byte[]>> waiting = new ArrayList<>();
        // This runs while the first document still has its merchant's turn.
        CompletableFuture<Boolean> checked = document("busy").print(first::add).handle((bytes, failure) -> {
            Stream.generate(() -> document("busy").print(Runnable::run))
                    .limit(100)
                    .forEach(waiting::add);

            assertThat(waiting).noneMatch(CompletableFuture::isDone);
            assertThat(document("busy")
                            .print(Runnable::run)
                            .handle((none, refusal) -> refusal)
                            .getNow(null))
                    .hasMessageContaining("100 of this merchant's documents are waiting");
            assertThat(document("other").print(Runnable::run)).isDone();
            return true;
        });

        first.get(0).run();

        assertThat(checked.join()).isTrue();
        assertThat(waiting).allMatch(CompletableFuture::isDone);
    }

    private static Pdf document(String merchant) {
        return Pdf.of(InvoiceDocument.newBuilder()
                .setMerchantId(merchant)
                .setTimezone("UTC")
                .build());
    }
}
