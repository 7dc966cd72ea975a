/**
 * The gateway of test merchants, where the card's token decides the answer.
 *
 * <p>Like a real gateway, it commits its own record apart from the billing transaction, and answers a repeated key as
 * it did the first time. So crash tests and the audit can compare the two records.
 */
@NullMarked
package dev.rondo.gateways.test;

import org.jspecify.annotations.NullMarked;
