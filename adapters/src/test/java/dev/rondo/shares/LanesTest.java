package dev.rondo.shares;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A task that calls {@code run} stands for another thread that arrives while it is at work. */
class LanesTest {
    private final List<String> done = new ArrayList<>();

    @Test
    void anOwnerBeyondItsShareWaitsInOrderAndThenIsRefusedWhileOthersRun() {
        var lanes = new Lanes(new Lanes.Limits(1, 1, 10, 2));
        lanes.run("busy", () -> {
            assertThat(lanes.run("busy", () -> done.add("second"))).isTrue();
            assertThat(lanes.run("busy", () -> done.add("third"))).isTrue();
            assertThat(lanes.run("busy", () -> done.add("refused"))).isFalse();
            assertThat(lanes.run("other", () -> done.add("other"))).isTrue();
            assertThat(lanes.waiting()).isEqualTo(2);
            done.add("first");
        });
        assertThat(done).containsExactly("other", "first", "second", "third");
        assertThat(lanes.waiting()).isZero();
    }

    @Test
    void inACrowdAnOwnerHasOnlyWhatIsAssured() {
        var lanes = new Lanes(new Lanes.Limits(1, 3, 2, 10));
        lanes.run(
                "busy",
                () -> lanes.run("busy", () -> {
                    lanes.run("busy", () -> done.add("third"));
                    lanes.run("other", () -> done.add("other"));
                    done.add("second");
                }));
        assertThat(done).containsExactly("other", "second", "third");
    }
}
