/** Takes over subscriptions that another system has billed so far. Nothing here moves money. */
@NullMarked
package dev.rondo.api.imports;

import org.jspecify.annotations.NullMarked;
