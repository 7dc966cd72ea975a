package dev.rondo.api.requests;

import com.google.protobuf.ByteString;
import dev.rondo.db.Database;
import dev.rondo.db.schema.tables.records.LogoRecord;
import dev.rondo.db.schema.tables.records.SubscriberRequestRecord;
import dev.rondo.platform.NewIds;
import dev.rondo.platform.rpc.Allowance;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Errors;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.store.Rows;
import dev.rondo.store.links.Links;
import dev.rondo.store.links.Storefronts;
import dev.rondo.store.mail.MailCursors;
import dev.rondo.store.merchants.Logos;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.store.subscribers.RequestRows;
import dev.rondo.v1.RequestCancellationRequest;
import dev.rondo.v1.RequestPortalLinkRequest;
import dev.rondo.v1.RequestReceipt;
import dev.rondo.v1.StorefrontLogo;
import dev.rondo.v1.StorefrontServiceGrpc;
import dev.rondo.wire.ApiException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What any visitor may ask of a merchant. */
public final class StorefrontService implements Service {
    private final Allowance ofVisitor = new Allowance(20, Duration.ofHours(1));

    /** Beyond this, a request for a link is dropped without a word, since a refusal would tell that others have asked. */
    private final Allowance linksToAddress = new Allowance(5, Duration.ofHours(1));

    private final Allowance requestsOfAddress = new Allowance(5, Duration.ofDays(1));

    private final Database database;
    private final Merchants merchants;
    private final Links links;

    public StorefrontService(Database database, Merchants merchants, Links links) {
        this.database = database;
        this.merchants = merchants;
        this.links = links;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return StorefrontServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(
                StorefrontServiceGrpc.getGetStorefrontMethod(),
                (caller, request) -> database.autoCommit(transaction ->
                        Storefronts.of(transaction, merchants.get(transaction, caller.merchantId()), links)));
        routes.add(StorefrontServiceGrpc.getGetStorefrontLogoMethod(), (caller, request) -> logo(caller));
        routes.add(StorefrontServiceGrpc.getRequestPortalLinkMethod(), this::requestLink);
        routes.add(StorefrontServiceGrpc.getRequestCancellationMethod(), this::requestCancellation);
    }

    private StorefrontLogo logo(Caller caller) {
        UUID id = merchants
                .get(database, caller.merchantId())
                .profile()
                .invoices()
                .logoId();
        if (id == null) {
            throw ApiException.notFound("logo", "link");
        }
        LogoRecord row = database.autoCommit(transaction -> Logos.get(transaction, caller.merchantId(), id));
        return StorefrontLogo.newBuilder()
                .setContentType(row.getContentType())
                .setContent(ByteString.copyFrom(row.getContent()))
                .build();
    }

    private RequestReceipt requestLink(Caller caller, RequestPortalLinkRequest request) {
        SubscriberRequestRecord row = begin(caller, RequestRows.PORTAL_LINK, request.getEmail());
        return linksToAddress.tryTake(recipient(row)) ? store(row) : receipt(row);
    }

    private RequestReceipt requestCancellation(Caller caller, RequestCancellationRequest request) {
        SubscriberRequestRecord row = begin(
                caller,
                request.getWithdrawal() ? RequestRows.WITHDRAWAL : RequestRows.CANCELLATION,
                request.getEmail());
        // This one is refused aloud, since its sender must not believe that a dropped cancellation has arrived.
        requestsOfAddress.take(recipient(row));
        row.setName(unlessBlank(request.getName()));
        row.setReference(unlessBlank(request.getReference()));
        row.setMessage(unlessBlank(request.getMessage()));
        row.setLocale(unlessBlank(request.getLocale()));
        return store(row);
    }

    private SubscriberRequestRecord begin(Caller caller, String kind, String email) {
        Merchant merchant = merchants.get(database, caller.merchantId());
        if (!database.autoCommit(transaction -> MailCursors.of(transaction, merchant.id()))
                .getEnabled()) {
            throw Errors.precondition("emails_disabled", "This merchant sends no mail, so it takes no requests here.");
        }
        ofVisitor.take(caller);
        return new SubscriberRequestRecord(
                merchant.id(),
                NewIds.next(),
                kind,
                RequestRows.RECEIVED,
                email,
                null,
                null,
                null,
                null,
                null,
                null,
                merchants.realNow(),
                merchant.now());
    }

    private RequestReceipt store(SubscriberRequestRecord row) {
        return database.autoCommit(transaction -> {
            Rows.insert(transaction, row);
            return receipt(row);
        });
    }

    private static RequestReceipt receipt(SubscriberRequestRecord row) {
        return RequestReceipt.newBuilder()
                .setReceivedAt(Replies.time(row.getCreatedAt()))
                .build();
    }

    private static Object recipient(SubscriberRequestRecord row) {
        return List.of(row.getMerchantId(), row.getEmail().toLowerCase(Locale.ROOT));
    }

    private static @Nullable String unlessBlank(String text) {
        return text.isBlank() ? null : text.strip();
    }
}
