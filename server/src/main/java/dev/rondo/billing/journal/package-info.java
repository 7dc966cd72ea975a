/**
 * The books as double entries. An entry is worked out from one document or movement, which never changes, and from the
 * merchant's zone, which never does either. So no entry is stored, and none ever changes.
 *
 * <p>Whatever concerns an invoice passes through the receivable account, which so equals what is due on open invoices.
 */
@NullMarked
package dev.rondo.billing.journal;

import org.jspecify.annotations.NullMarked;
