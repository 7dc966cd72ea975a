/** Takes in usage events and reports their totals. The billing rules price them. */
@NullMarked
package dev.rondo.api.usage;

import org.jspecify.annotations.NullMarked;
