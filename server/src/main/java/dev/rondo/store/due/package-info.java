/**
 * When each subject's next step is due. A row is only a pointer to work: whoever claims it locks the customer, loads the
 * books and asks the rules, so a stale row does no harm. It is written in the transaction that changes those books.
 */
@NullMarked
package dev.rondo.store.due;

import org.jspecify.annotations.NullMarked;
