/** What both ends of the wire must agree on beyond the protos: spellings of ids, times and money, headers, errors. */
@NullMarked
package dev.rondo.wire;

import org.jspecify.annotations.NullMarked;
