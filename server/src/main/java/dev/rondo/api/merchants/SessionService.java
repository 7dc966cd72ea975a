package dev.rondo.api.merchants;

import dev.rondo.platform.rpc.Exchange;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Key;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.platform.rpc.Routes;
import dev.rondo.platform.rpc.Service;
import dev.rondo.platform.rpc.SignInLimits;
import dev.rondo.store.merchants.Keys;
import dev.rondo.store.merchants.Sessions;
import dev.rondo.v1.CreateSessionRequest;
import dev.rondo.v1.CreateSignInLinkRequest;
import dev.rondo.v1.DeleteSessionRequest;
import dev.rondo.v1.DeleteSessionResponse;
import dev.rondo.v1.SessionServiceGrpc;
import dev.rondo.v1.SignInToken;
import dev.rondo.wire.ApiException;
import io.grpc.Status;

/** Opens and ends dashboard sessions. A session's token can't open another session, so it can't outlive its expiry. */
public final class SessionService implements Service {
    private final Sessions sessions;
    private final Keys keys;
    private final SignInLimits limits = new SignInLimits();

    public SessionService(Sessions sessions, Keys keys) {
        this.sessions = sessions;
        this.keys = keys;
    }

    @Override
    public io.grpc.ServiceDescriptor descriptor() {
        return SessionServiceGrpc.getServiceDescriptor();
    }

    @Override
    public void route(Routes routes) {
        routes.stream(SessionServiceGrpc.getCreateSessionMethod(), (caller, request, exchange) -> {
            SignInToken session = limits.attempt(exchange, () -> create(request, exchange));
            exchange.open();
            exchange.send(session);
            exchange.complete();
        });
        routes.add(SessionServiceGrpc.getDeleteSessionMethod(), (caller, request) -> delete(request));
        routes.add(SessionServiceGrpc.getCreateSignInLinkMethod(), (caller, request) -> link(request));
    }

    private SignInToken create(CreateSessionRequest request, Exchange<?> exchange) {
        if (request.hasLinkToken()) {
            return sessions.redeem(request.getLinkToken())
                    .map(SessionService::view)
                    .orElseThrow(() -> refused(
                            "invalid_sign_in_link",
                            "This link has expired or was already used. Sign in with an API key instead."));
        }
        Key key = keys.find(request.getApiKey())
                .orElseThrow(() -> refused("invalid_api_key", "This API key is unknown or was revoked."));
        limits.count(exchange, key);
        return view(sessions.open(key));
    }

    private DeleteSessionResponse delete(DeleteSessionRequest request) {
        sessions.end(request.getToken());
        return DeleteSessionResponse.getDefaultInstance();
    }

    private SignInToken link(CreateSignInLinkRequest request) {
        return sessions.link(
                        Inputs.id(request.getMerchantId(), "merchant", "merchant_id"),
                        Inputs.id(request.getKeyId(), "key", "key_id"))
                .map(SessionService::view)
                .orElseThrow(() -> ApiException.notFound("key", "key_id"));
    }

    private static SignInToken view(Sessions.Token token) {
        return SignInToken.newBuilder()
                .setToken(token.secret())
                .setExpiresAt(Replies.time(token.expiresAt()))
                .build();
    }

    private static ApiException refused(String code, String message) {
        return new ApiException(Status.Code.UNAUTHENTICATED, code, message);
    }
}
