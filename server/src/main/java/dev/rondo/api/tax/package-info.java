/** A merchant's tax rates, and the report of the tax that it has invoiced. */
@NullMarked
package dev.rondo.api.tax;

import org.jspecify.annotations.NullMarked;
