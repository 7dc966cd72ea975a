package dev.rondo.platform.rpc;

import java.time.Duration;

/** Bounds how often visitors get to try a card, so that a merchant's pages are no place to test stolen ones. */
public final class CardTesting {
    private final Allowance ofAddress = new Allowance(30, Duration.ofMinutes(10));
    private final Allowance ofLink = new Allowance(20, Duration.ofHours(1));

    public void count(Caller caller) {
        ofLink.take(caller.pass().subjectId());
        ofAddress.take(caller);
    }
}
