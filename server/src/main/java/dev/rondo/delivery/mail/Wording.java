package dev.rondo.delivery.mail;

import dev.rondo.v1.Email;
import dev.rondo.v1.Notice;
import dev.rondo.v1.Storefront;

/** Puts messages into words. It is an interface because the words and their languages are with the adapters. */
public interface Wording {
    /** A message with its kind, subject, text and language. */
    Email write(Notice notice);

    /** The message's text, laid out. */
    String html(Email email, Storefront storefront);
}
