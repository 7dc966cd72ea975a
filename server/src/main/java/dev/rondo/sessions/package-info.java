/** Dashboard sessions and one-time sign-in links: tokens that stand in for a key for a while. */
@NullMarked
package dev.rondo.sessions;

import org.jspecify.annotations.NullMarked;
