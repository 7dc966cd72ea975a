/** The operator's checks on the books, and the payments and subscriptions that need a person. */
@NullMarked
package dev.rondo.api.audit;

import org.jspecify.annotations.NullMarked;
