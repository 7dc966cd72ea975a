package dev.rondo.platform.threads;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rondo.testing.Lanes;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** An item's name says what its transaction does: a "slow" one stays open until the test lets it end. */
@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class GroupCommitTest {
    private static final UUID MERCHANT = UUID.randomUUID();

    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final Semaphore begun = new Semaphore(0);
    private final Semaphore mayEnd = new Semaphore(0);
    private final List<List<String>> transactions = new CopyOnWriteArrayList<>();
    private final GroupCommit<String, String> commits = new GroupCommit<>(this::transaction);

    private List<String> transaction(List<String> items) {
        transactions.add(items);
        if (items.contains("slow")) {
            begun.release();
            mayEnd.acquireUninterruptibly();
        }
        if (items.contains("refused")) {
            throw new IllegalArgumentException("refused");
        }
        if (items.contains("outage")) {
            throw new IllegalStateException("outage", new SQLException("The connection is lost", "08006"));
        }
        if (items.contains("error")) {
            throw new StackOverflowError("error");
        }
        return items.stream().map(item -> item.toUpperCase(Locale.ROOT)).toList();
    }

    private Future<String> call(String item) {
        return threads.submit(() -> commits.run(MERCHANT, item));
    }

    private void holdATransactionOpen() {
        var unused = call("slow");
        begun.acquireUninterruptibly();
    }

    /** Makes the calls in this order, each once the one before it is waiting. */
    private List<Future<String>> queue(String... items) {
        List<Future<String>> calls = new ArrayList<>();
        for (String item : items) {
            calls.add(call(item));
            Lanes.awaitWaiting(calls.size());
        }
        return calls;
    }

    private List<Future<String>> group(String... items) {
        holdATransactionOpen();
        List<Future<String>> calls = queue(items);
        mayEnd.release();
        return calls;
    }

    @AfterEach
    void stop() {
        mayEnd.release(10);
        threads.shutdown();
    }

    @Test
    void callsThatComeOneByOneEachHaveATransaction() {
        assertThat(commits.run(MERCHANT, "a")).isEqualTo("A");
        assertThat(commits.run(MERCHANT, "b")).isEqualTo("B");
        assertThat(transactions).containsExactly(List.of("a"), List.of("b"));
    }

    @Test
    void callsThatArriveDuringATransactionShareTheNextAndGetTheirOwnResults() {
        assertThat(group("a", "b", "c")).extracting(Future::get).containsExactly("A", "B", "C");
        assertThat(transactions).containsExactly(List.of("slow"), List.of("a", "b", "c"));
    }

    @Test
    void nobodyIsAnsweredBeforeTheCommitAndLatecomersFormTheNextGroup() {
        List<Future<String>> first = group("a", "slow");
        begun.acquireUninterruptibly();
        // One of the two runs the transaction, and the other waits with those who come now.
        Lanes.awaitWaiting(1);
        Future<String> b = call("b");
        Lanes.awaitWaiting(2);
        Future<String> c = call("c");
        Lanes.awaitWaiting(3);
        assertThat(first).noneMatch(Future::isDone);

        mayEnd.release();
        assertThat(List.of(first.get(0), b, c)).extracting(Future::get).containsExactly("A", "B", "C");
        assertThat(transactions).containsExactly(List.of("slow"), List.of("a", "slow"), List.of("b", "c"));
    }

    @Test
    void anotherMerchantDoesNotWait() {
        holdATransactionOpen();
        assertThat(commits.run(UUID.randomUUID(), "a")).isEqualTo("A");
    }

    @Test
    void afterARefusalEachRunsAgainAlone() throws Exception {
        List<Future<String>> calls = group("a", "refused", "b");
        assertThat(calls.get(0).get()).isEqualTo("A");
        assertThatThrownBy(calls.get(1)::get).cause().hasMessage("refused");
        assertThat(calls.get(2).get()).isEqualTo("B");
        assertThat(transactions.get(1)).containsExactly("a", "refused", "b");
        assertThat(transactions.subList(2, transactions.size()))
                .containsExactlyInAnyOrder(List.of("a"), List.of("refused"), List.of("b"));
    }

    @Test
    void aCallThatWasRefusedAloneIsNotRunAgain() {
        assertThatThrownBy(() -> commits.run(MERCHANT, "refused")).hasMessage("refused");
        assertThat(transactions).hasSize(1);
    }

    @Test
    void afterAnOutageNothingRunsAgainSinceTheCommitMayHaveTakenEffect() {
        failsTogether("outage");
    }

    @Test
    void anErrorReachesEveryMember() {
        failsTogether("error");
    }

    private void failsTogether(String failure) {
        for (Future<String> call : group("a", failure)) {
            assertThatThrownBy(call::get).cause().hasMessage(failure);
        }
        assertThat(commits.run(MERCHANT, "later")).isEqualTo("LATER");
        assertThat(transactions).containsExactly(List.of("slow"), List.of("a", failure), List.of("later"));
    }
}
