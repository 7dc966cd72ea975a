/**
 * What a seller's and a buyer's details have in common: reading them from a request, checking their form, and writing
 * an address.
 *
 * <p>Details are checked when they are set, and never when they are used, so none can stop a renewal.
 */
@NullMarked
package dev.rondo.api.parties;

import org.jspecify.annotations.NullMarked;
