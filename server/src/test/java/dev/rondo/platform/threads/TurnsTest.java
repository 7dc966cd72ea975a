package dev.rondo.platform.threads;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.junit.jupiter.api.Test;

class TurnsTest {
    @Test
    void aPartyWithManyTasksKeepsAnotherWaitingForOne() {
        Queue<Runnable> shared = new ArrayDeque<>();
        List<String> done = new ArrayList<>();
        var busy = new Turns(shared::add);
        List.of("first", "second", "third").forEach(name -> busy.execute(() -> done.add(name)));
        new Turns(shared::add).execute(() -> done.add("other"));

        while (!shared.isEmpty()) {
            shared.remove().run();
        }

        assertThat(done).containsExactly("first", "other", "second", "third");
    }
}
