package dev.rondo.store.links;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.invoicing.Party;
import dev.rondo.db.Transaction;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.store.mail.MailCursors;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.MerchantRows;
import dev.rondo.v1.Storefront;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A merchant as its subscribers see it, on pages and in mail. */
public final class Storefronts {
    private Storefronts() {}

    public static Storefront of(Transaction transaction, Merchant merchant, Links links) {
        Party seller = merchant.seller().party();
        var storefront = Storefront.newBuilder()
                .setMerchantId(merchant.id().toString())
                .setName(merchant.name())
                .setLivemode(merchant.live())
                .setTimezone(merchant.zone().getId())
                .setImprint(imprint(seller))
                .setBaseUrl(links.base());
        Replies.set(storefront::setColor, merchant.profile().invoices().color());
        Replies.set(storefront::setEmail, seller.email());
        Replies.set(
                id -> storefront.setLogoUrl(links.logoUrl(merchant, id)),
                merchant.profile().invoices().logoId());
        Replies.set(
                storefront::setTermsUrl,
                MerchantRows.portal(transaction, merchant.id()).termsUrl());
        if (MailCursors.of(transaction, merchant.id()).getEnabled()) {
            storefront.setPortalUrl(links.signInUrl(merchant)).setCancellationUrl(links.cancellationUrl(merchant));
        }
        return storefront.build();
    }

    private static String imprint(Party seller) {
        var address = seller.address();
        Stream<@Nullable String> place = address == null
                ? Stream.ofNullable(seller.printedAddress()).flatMap(String::lines)
                : Stream.of(
                        address.line1(),
                        address.line2(),
                        (requireNonNullElse(address.postalCode(), "") + " " + requireNonNullElse(address.city(), ""))
                                .strip(),
                        address.country());
        return Stream.concat(Stream.of(seller.name()), place)
                .filter(part -> part != null && !part.isBlank())
                .collect(Collectors.joining(", "));
    }
}
