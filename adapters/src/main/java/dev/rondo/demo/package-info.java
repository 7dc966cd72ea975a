/** A test merchant with a year of made-up history, built through the same RPCs that any client calls. */
@NullMarked
package dev.rondo.demo;

import org.jspecify.annotations.NullMarked;
