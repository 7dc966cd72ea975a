/**
 * The pages that need no login: the merchant's name and logo, asking for a link to the portal, and cancelling.
 *
 * <p>A request is only stored, and a worker acts on it later. So neither the reply nor the time that it takes tells whether a
 * customer has the address.
 */
@NullMarked
package dev.rondo.api.requests;

import org.jspecify.annotations.NullMarked;
