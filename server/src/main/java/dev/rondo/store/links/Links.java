package dev.rondo.store.links;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rondo.db.Database;
import dev.rondo.platform.EnumWords;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.platform.rpc.Pass;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import java.net.URI;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Base64;
import java.util.Optional;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Writes the addresses of the subscribers' pages, and reads their tokens. */
public final class Links {
    /** A token's first byte is the position here: only add at the end. */
    public enum Kind {
        STOREFRONT("/portal/sign-in/"),
        PAYMENT("/pay/link/"),
        CHECKOUT("/pay/checkout/"),
        INVOICE("/pay/invoice/"),
        TEST_PAGE("/pay/test-gateway/"),
        PORTAL_ENTRY("/portal/enter/"),
        PORTAL("");

        private final String path;

        Kind(String path) {
            this.path = path;
        }
    }

    private static final int ID_BYTES = 16;
    private static final int SIGNED_BYTES = 1 + 2 * ID_BYTES;
    private static final int TOKEN_BYTES = SIGNED_BYTES + 18;
    private static final Pattern TOKEN = Pattern.compile("[\\w-]{" + TOKEN_BYTES / 3 * 4 + "}");

    private final Database database;
    private final Merchants merchants;
    private volatile String base = "";

    public Links(Database database, Merchants merchants) {
        this.database = database;
        this.merchants = merchants;
    }

    /** Sets where the pages are reached. By default that is known only once the port is open. */
    public void serveAt(URI publicUrl) {
        base = publicUrl.toString().replaceFirst("/$", "");
    }

    public String base() {
        return base;
    }

    public String url(Merchant merchant, Kind kind, UUID id) {
        return url(kind, token(merchant, kind, id));
    }

    public String url(Kind kind, String token) {
        return base + kind.path + token;
    }

    public String signInUrl(Merchant merchant) {
        return url(merchant, Kind.STOREFRONT, merchant.id());
    }

    public String cancellationUrl(Merchant merchant) {
        return base + "/portal/cancel/" + token(merchant, Kind.STOREFRONT, merchant.id());
    }

    /** The logo's id makes it another address when the logo changes. */
    public String logoUrl(Merchant merchant, UUID logoId) {
        return base + "/pay/logo/" + token(merchant, Kind.STOREFRONT, logoId);
    }

    /** Its page waits for a press of a button, so that a mail scanner that opens it does not use it up. */
    public String mailedEntryUrl(String token) {
        return base + "/portal/open/" + token;
    }

    public static String withoutEntries(String text) {
        return text.replaceAll("(/portal/open/)[\\w-]+", "$1…");
    }

    /** Empty if the token is made up, used up or expired. */
    public Optional<Pass> read(String token) {
        if (!TOKEN.matcher(token).matches()) {
            return Optional.empty();
        }
        ByteBuffer bytes = ByteBuffer.wrap(Base64.getUrlDecoder().decode(token));
        int position = Byte.toUnsignedInt(bytes.get());
        if (position >= Kind.values().length) {
            return Optional.empty();
        }
        Kind kind = Kind.values()[position];
        var merchantId = new UUID(bytes.getLong(), bytes.getLong());
        var id = new UUID(bytes.getLong(), bytes.getLong());
        boolean good = database.autoCommit(transaction -> (kind == Kind.PORTAL || kind == Kind.PORTAL_ENTRY)
                ? PortalTokens.find(transaction, merchantId, token, merchants.realNow())
                        .isPresent()
                : merchants
                        .find(transaction, merchantId)
                        .filter(merchant ->
                                MessageDigest.isEqual(token(merchant, kind, id).getBytes(UTF_8), token.getBytes(UTF_8)))
                        .isPresent());
        return good ? Optional.of(new Pass("link:" + EnumWords.word(kind), merchantId, id, token)) : Optional.empty();
    }

    static String randomToken(Kind kind, UUID merchantId, UUID id) {
        return token(kind, merchantId, id, head -> Encryption.randomBytes(TOKEN_BYTES - SIGNED_BYTES));
    }

    private static String token(Merchant merchant, Kind kind, UUID id) {
        return token(kind, merchant.id(), id, merchant.linkKey()::sign);
    }

    @SuppressWarnings("EnumOrdinal")
    private static String token(Kind kind, UUID merchantId, UUID id, UnaryOperator<byte[]> proof) {
        ByteBuffer bytes = ByteBuffer.allocate(TOKEN_BYTES).put((byte) kind.ordinal());
        Stream.of(merchantId, id)
                .forEach(it -> bytes.putLong(it.getMostSignificantBits()).putLong(it.getLeastSignificantBits()));
        bytes.put(proof.apply(Arrays.copyOf(bytes.array(), SIGNED_BYTES)), 0, TOKEN_BYTES - SIGNED_BYTES);
        return Base64.getUrlEncoder().encodeToString(bytes.array());
    }
}
