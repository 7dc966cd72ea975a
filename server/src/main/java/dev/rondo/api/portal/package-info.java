/**
 * What a customer does in the portal, and the links that lead there. The session's token names the customer. Every id in a
 * request is checked against that, and another customer's is not found, just as one that doesn't exist.
 */
@NullMarked
package dev.rondo.api.portal;

import org.jspecify.annotations.NullMarked;
