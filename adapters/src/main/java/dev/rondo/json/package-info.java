/** The JSON form of any message and the HTTP form of any RPC, derived from descriptors and their options. */
@NullMarked
package dev.rondo.json;

import org.jspecify.annotations.NullMarked;
