package dev.rondo.api.invoices;

import com.google.protobuf.ByteString;
import dev.rondo.billing.invoicing.Letterhead;
import dev.rondo.db.Transaction;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.store.merchants.Logos;
import dev.rondo.v1.Branding;
import java.util.UUID;

/** The logo and colour that a document was issued with. */
final class Brandings {
    private Brandings() {}

    static Branding of(Transaction transaction, UUID merchantId, Letterhead letterhead) {
        var branding = Branding.newBuilder();
        Replies.set(branding::setColor, letterhead.color());
        Replies.set(
                id -> branding.setLogo(ByteString.copyFrom(
                        Logos.get(transaction, merchantId, id).getContent())),
                letterhead.logoId());
        return branding.build();
    }
}
