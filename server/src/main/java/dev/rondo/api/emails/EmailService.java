package dev.rondo.api.emails;

import dev.rondo.db.Database;
import dev.rondo.db.schema.tables.records.EmailRecord;
import dev.rondo.delivery.mail.Letters;
import dev.rondo.delivery.mail.Wording;
import dev.rondo.platform.rpc.Caller;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.store.links.Links;
import dev.rondo.store.links.Storefronts;
import dev.rondo.store.mail.EmailRows;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.Merchants;
import dev.rondo.v1.BillingCycle;
import dev.rondo.v1.Email;
import dev.rondo.v1.EmailKind;
import dev.rondo.v1.EmailServiceGrpc;
import dev.rondo.v1.GetEmailRequest;
import dev.rondo.v1.Interval;
import dev.rondo.v1.ListEmailsRequest;
import dev.rondo.v1.ListEmailsResponse;
import dev.rondo.v1.Notice;
import dev.rondo.v1.Party;
import dev.rondo.v1.PreviewEmailRequest;
import dev.rondo.v1.Storefront;
import java.time.Duration;

/** Lists and previews messages. */
public final class EmailService implements Service {
    private final Database database;
    private final Merchants merchants;
    private final Links links;
    private final Wording wording;

    public EmailService(Database database, Merchants merchants, Links links, Wording wording) {
        this.database = database;
        this.merchants = merchants;
        this.links = links;
        this.wording = wording;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return EmailServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.add(EmailServiceGrpc.getListEmailsMethod(), this::list);
        routes.add(EmailServiceGrpc.getGetEmailMethod(), this::get);
        routes.add(EmailServiceGrpc.getPreviewEmailMethod(), this::preview);
    }

    private ListEmailsResponse list(Caller caller, ListEmailsRequest request) {
        caller.require("invoices:read");
        Merchant merchant = merchants.get(database, caller.merchantId());
        var page = database.autoCommit(transaction -> EmailRows.list(
                transaction,
                merchant.id(),
                request,
                Inputs.filterId(request.getCustomerId(), "customer_id").orElse(null),
                request.getKind() == EmailKind.EMAIL_KIND_UNSPECIFIED ? null : Letters.word(request.getKind())));
        return ListEmailsResponse.newBuilder()
                .addAllData(page.map(row -> view(row, merchant)))
                .setHasMore(page.hasMore())
                .setCursors(page.cursors())
                .build();
    }

    private Email get(Caller caller, GetEmailRequest request) {
        caller.require("invoices:read");
        Merchant merchant = merchants.get(database, caller.merchantId());
        EmailRecord row = database.autoCommit(
                transaction -> EmailRows.get(transaction, merchant.id(), Inputs.id(request.getId(), "email", "id")));
        return withHtml(view(row, merchant), storefront(merchant));
    }

    private Email preview(Caller caller, PreviewEmailRequest request) {
        Merchant merchant = merchants.get(database, caller.merchantId());
        Storefront storefront = storefront(merchant).toBuilder()
                .setPortalUrl(links.signInUrl(merchant))
                .setCancellationUrl(links.cancellationUrl(merchant))
                .build();
        var taxCurrency = merchant.profile().taxCurrency();
        String topic = switch (request.getKind()) {
            case EMAIL_KIND_INVOICE, EMAIL_KIND_RECEIPT, EMAIL_KIND_PAYMENT_FAILED, EMAIL_KIND_OVERDUE ->
                merchant.profile().invoices().prefix() + 1001;
            case EMAIL_KIND_CREDIT_NOTE -> merchant.profile().creditNotePrefix() + 7;
            case EMAIL_KIND_CARD_EXPIRING -> "4242";
            default -> "Pro";
        };
        Notice notice = Notice.newBuilder()
                .setKind(request.getKind())
                .setStorefront(storefront)
                .setBuyer(Party.newBuilder().setLocale(request.getLocale()))
                .setTopic(topic)
                .setAmount(2900)
                .setCurrency(taxCurrency == null ? "usd" : taxCurrency.currency())
                .setDate(Replies.time(merchant.now().plus(Duration.ofDays(7))))
                .setBillingCycle(BillingCycle.newBuilder()
                        .setInterval(Interval.INTERVAL_MONTH)
                        .setIntervalCount(1))
                .setUrl(storefront.getPortalUrl())
                .build();
        return withHtml(
                wording.write(notice).toBuilder()
                        .setTo("customer@example.com")
                        .setStatus(Email.Status.STATUS_KEPT)
                        .setCreatedAt(Replies.time(merchant.now()))
                        .build(),
                storefront);
    }

    private Storefront storefront(Merchant merchant) {
        return database.autoCommit(transaction -> Storefronts.of(transaction, merchant, links));
    }

    private Email withHtml(Email email, Storefront storefront) {
        return email.toBuilder().setHtml(wording.html(email, storefront)).build();
    }

    /** A key that may only read must not get into a live customer's portal. */
    private static Email view(EmailRecord row, Merchant merchant) {
        Email email = Letters.view(row);
        return merchant.live()
                ? email.toBuilder()
                        .setText(Links.withoutEntries(email.getText()))
                        .build()
                : email;
    }
}
