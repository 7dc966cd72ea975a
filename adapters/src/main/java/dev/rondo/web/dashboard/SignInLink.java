package dev.rondo.web.dashboard;

import dev.rondo.v1.ApiKey;
import dev.rondo.v1.CreateMerchantApiKeyRequest;
import dev.rondo.v1.CreateSignInLinkRequest;
import dev.rondo.v1.ListApiKeysResponse;
import dev.rondo.v1.ListMerchantApiKeysRequest;
import dev.rondo.v1.MerchantServiceGrpc;
import dev.rondo.v1.SessionServiceGrpc;
import dev.rondo.wire.Headers;
import io.grpc.Channel;

/** Makes links that sign in to a merchant's dashboard once. */
public final class SignInLink {
    /** A session needs a key, so all of a merchant's links share one of this name. Its secret is never shown. */
    private static final String KEY_NAME = "Dashboard sign-in links";

    private SignInLink() {}

    /** Returns the link's path and query. It is good for an hour. */
    public static String create(Channel channel, String adminToken, String merchantId) {
        Channel admin = Headers.signed(channel, adminToken);
        var request =
                CreateSignInLinkRequest.newBuilder().setMerchantId(merchantId).setKeyId(keyId(admin, merchantId));
        return "/dashboard/sign-in?link="
                + SessionServiceGrpc.newBlockingStub(admin)
                        .createSignInLink(request.build())
                        .getToken();
    }

    private static String keyId(Channel admin, String merchantId) {
        var merchants = MerchantServiceGrpc.newBlockingStub(admin);
        var request = ListMerchantApiKeysRequest.newBuilder()
                .setMerchantId(merchantId)
                .setLimit(100);
        ListApiKeysResponse page;
        do {
            page = merchants.listMerchantApiKeys(request.build());
            for (ApiKey key : page.getDataList()) {
                if (key.getName().equals(KEY_NAME) && !key.hasRevokedAt()) {
                    return key.getId();
                }
            }
            request.setStartingAfter(page.getCursors().getNext());
        } while (page.getHasMore());
        return merchants
                .createMerchantApiKey(CreateMerchantApiKeyRequest.newBuilder()
                        .setMerchantId(merchantId)
                        .setName(KEY_NAME)
                        .build())
                .getId();
    }
}
