package dev.rondo.api.settings;

import dev.rondo.db.Transaction;
import dev.rondo.db.schema.tables.records.GatewayFeedRecord;
import dev.rondo.db.schema.tables.records.MailCursorRecord;
import dev.rondo.delivery.mail.Letters;
import dev.rondo.platform.encryption.Encryption;
import dev.rondo.platform.rpc.Changes;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.store.Rows;
import dev.rondo.store.catalog.PlanRows;
import dev.rondo.store.forms.PortalPolicy;
import dev.rondo.store.links.Links;
import dev.rondo.store.mail.MailCursors;
import dev.rondo.store.merchants.Merchant;
import dev.rondo.store.merchants.MerchantRows;
import dev.rondo.store.news.Feeds;
import dev.rondo.v1.EmailSettings;
import dev.rondo.v1.PortalSettings;
import dev.rondo.v1.Settings;
import dev.rondo.v1.UpdateSettingsRequest;
import dev.rondo.wire.ApiException;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/** Reads and writes the settings of the portal, of mail, and of the gateway's webhooks. */
public final class SubscriberSettings {
    static final List<String> CLEARABLE =
            List.of("portal.plan_ids", "portal.terms_url", "emails.disabled_kinds", "gateway_webhook_secret");

    private final Links links;
    private final Encryption encryption;
    private final boolean canSendEmail;

    public SubscriberSettings(Links links, Encryption encryption, boolean canSendEmail) {
        this.links = links;
        this.encryption = encryption;
        this.canSendEmail = canSendEmail;
    }

    public static PortalSettings view(PortalPolicy policy) {
        var view = PortalSettings.newBuilder()
                .setUpdatePaymentMethods(policy.cards())
                .setUpdateDetails(policy.details())
                .setCancel(policy.cancel())
                .setPause(policy.pause())
                .setChangeSeats(policy.seats())
                .addAllPlanIds(policy.planIds().stream().map(UUID::toString).toList());
        Replies.set(view::setTermsUrl, policy.termsUrl());
        return view.build();
    }

    void show(Transaction transaction, Merchant merchant, Settings.Builder settings) {
        MailCursorRecord mail = MailCursors.of(transaction, merchant.id());
        settings.setPortal(view(MerchantRows.portal(transaction, merchant.id())))
                .setPortalUrl(links.signInUrl(merchant))
                .setCancellationUrl(links.cancellationUrl(merchant))
                .setCanSendEmail(canSendEmail)
                .getEmailsBuilder()
                .setEnabled(mail.getEnabled())
                .setSendInTest(mail.getSendInTest())
                .addAllDisabledKinds(
                        Stream.of(mail.getDisabledKinds()).map(Letters::kind).toList());
        Feeds.of(transaction, merchant.id())
                .ifPresent(feed -> settings.setGatewayWebhookUrl(links.base() + "/pay/gateway/" + merchant.id())
                        .setHasGatewayWebhookSecret(feed.getWebhookSecret() != null));
    }

    /** The merchant must be locked. */
    void update(Transaction transaction, UUID merchantId, UpdateSettingsRequest request, Changes changes) {
        PortalPolicy old = MerchantRows.portal(transaction, merchantId);
        PortalPolicy policy = merge(transaction, merchantId, old, request.getPortal(), changes);
        if (!policy.equals(old)) {
            MerchantRows.setPortal(transaction, merchantId, policy);
        }
        if (request.hasEmails() || changes.clears("emails.disabled_kinds")) {
            updateMail(transaction, merchantId, request.getEmails(), changes);
        }
        if (request.hasGatewayWebhookSecret() || changes.clears("gateway_webhook_secret")) {
            GatewayFeedRecord feed = Feeds.of(transaction, merchantId)
                    .orElseThrow(
                            () -> ApiException.invalid("gateway_webhook_secret", "is not used by the test gateway"));
            feed.setWebhookSecret(
                    request.hasGatewayWebhookSecret()
                            ? encryption.sealText(
                                    request.getGatewayWebhookSecret().strip())
                            : null);
            Rows.update(transaction, feed);
        }
    }

    private static PortalPolicy merge(
            Transaction transaction, UUID merchantId, PortalPolicy old, PortalSettings given, Changes changes) {
        List<UUID> plans = given.getPlanIdsList().stream()
                .map(id -> Inputs.id(id, "plan", "portal.plan_ids"))
                .distinct()
                .toList();
        if (!plans.isEmpty() && PlanRows.byIds(transaction, merchantId, plans).size() < plans.size()) {
            throw ApiException.notFound("plan", "portal.plan_ids");
        }
        return new PortalPolicy(
                given.hasUpdatePaymentMethods() ? given.getUpdatePaymentMethods() : old.cards(),
                given.hasUpdateDetails() ? given.getUpdateDetails() : old.details(),
                given.hasCancel() ? given.getCancel() : old.cancel(),
                given.hasPause() ? given.getPause() : old.pause(),
                given.hasChangeSeats() ? given.getChangeSeats() : old.seats(),
                plans.isEmpty() && !changes.clears("portal.plan_ids") ? old.planIds() : plans,
                given.hasTermsUrl()
                        ? Inputs.webAddress(given.getTermsUrl(), "portal.terms_url")
                        : changes.clears("portal.terms_url") ? null : old.termsUrl());
    }

    private static void updateMail(Transaction transaction, UUID merchantId, EmailSettings given, Changes changes) {
        if (!Letters.OPTIONAL.containsAll(given.getDisabledKindsList())) {
            throw ApiException.invalid(
                    "emails.disabled_kinds", "can't have portal_link or request_received, which people ask for");
        }
        MailCursorRecord mail = MailCursors.lock(transaction, merchantId);
        if (given.getEnabled() && !mail.getEnabled()) {
            MailCursors.turnOn(transaction, mail);
        } else if (given.hasEnabled()) {
            mail.setEnabled(given.getEnabled());
        }
        if (given.hasSendInTest()) {
            mail.setSendInTest(given.getSendInTest());
        }
        if (given.getDisabledKindsCount() > 0 || changes.clears("emails.disabled_kinds")) {
            mail.setDisabledKinds(given.getDisabledKindsList().stream()
                    .distinct()
                    .map(Letters::word)
                    .toArray(String[]::new));
        }
        Rows.update(transaction, mail);
    }
}
