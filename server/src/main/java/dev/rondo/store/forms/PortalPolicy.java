package dev.rondo.store.forms;

import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What a merchant lets its subscribers change.
 *
 * @param planIds those that a subscriber may move to
 */
public record PortalPolicy(
        boolean cards,
        boolean details,
        boolean cancel,
        boolean pause,
        boolean seats,
        List<UUID> planIds,
        @Nullable String termsUrl) {
    public static final PortalPolicy DEFAULT = new PortalPolicy(true, true, true, false, false, List.of(), null);

    public static final Form<PortalPolicy> FORM = new Form<>(
            "portal policy",
            1,
            (out, it) -> out.flag("cards", it.cards)
                    .flag("details", it.details)
                    .flag("cancel", it.cancel)
                    .flag("pause", it.pause)
                    .flag("seats", it.seats)
                    .values("plans", it.planIds)
                    .text("termsUrl", it.termsUrl),
            in -> new PortalPolicy(
                    in.flag("cards"),
                    in.flag("details"),
                    in.flag("cancel"),
                    in.flag("pause"),
                    in.flag("seats"),
                    in.values("plans", id -> UUID.fromString(id.asText())),
                    in.optional("termsUrl", in::text)));
}
