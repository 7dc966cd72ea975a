/** Tax rates, and the report of the tax that was invoiced. */
@NullMarked
package dev.rondo.web.dashboard.tax;

import org.jspecify.annotations.NullMarked;
