package dev.rondo.gateways;

import dev.rondo.billing.receivables.Outcome;
import dev.rondo.store.customers.StoredCard;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The gateway's own pages, on which a customer types a card, so that its number never reaches Rondo. Every method waits for
 * the gateway, and one that is out of reach is an {@code ApiException}.
 */
public interface CardPages {
    /**
     * A page to open.
     *
     * @param id Rondo's for it, which for a payment is the attempt's. Opening one id again gives the same page.
     * @param returnUrl where the customer goes from it, whether they finish or not
     * @param charge null if it only saves a card
     */
    record Visit(
            UUID id,
            Gateway.Owner owner,
            String currency,
            String returnUrl,
            @Nullable Charge charge) {}

    /** With {@code keepsCard}, the card is saved for later charges too. */
    record Charge(UUID invoiceId, long amount, String description, boolean keepsCard) {}

    record Page(String reference, String url) {}

    /**
     * How a page stands.
     *
     * @param url set while it is open
     * @param card set once the customer has finished it
     * @param outcome that of its charge, if it has one and was finished
     */
    record Finding(
            @Nullable String url,
            @Nullable StoredCard card,
            @Nullable Outcome outcome) {
        /** Nothing came of it, and nothing ever will. */
        public static final Finding ABANDONED = new Finding(null, null, null);
    }

    Page open(Visit visit);

    /** With {@code close}, it ends the page first, unless that is finished. */
    Finding look(UUID id, String reference, boolean close);
}
