package dev.rondo.app;

import dev.rondo.dashboard.Dashboard;
import dev.rondo.overview.OverviewService;
import dev.rondo.rpc.Key;
import dev.rondo.sessions.SessionService;
import dev.rondo.sessions.Sessions;
import java.util.Optional;
import java.util.function.Function;

/** Wires the dashboard. */
final class DashboardWiring {
    private DashboardWiring() {}

    static void wire(Assembly node) {
        node.services.add(new OverviewService(node.database, node.merchants));
        node.services.add(new SessionService(sessions(node), node.keys));
        node.pages.add(Dashboard::bind);
    }

    /** Finds the key behind a secret, which is the key's own or the token of a session. */
    static Function<String, Optional<Key>> credentials(Assembly node) {
        Sessions sessions = sessions(node);
        return secret -> sessions.find(secret).or(() -> node.keys.find(secret));
    }

    private static Sessions sessions(Assembly node) {
        return new Sessions(node.database, node.config.realTime());
    }
}
