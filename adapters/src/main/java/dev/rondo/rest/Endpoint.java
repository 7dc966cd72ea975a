package dev.rondo.rest;

import com.linecorp.armeria.common.HttpResponse;

/** Answers one verb on one path. It is called on an event loop, so it must not block. */
@FunctionalInterface
interface Endpoint {
    HttpResponse serve(ReceivedRequest received);
}
