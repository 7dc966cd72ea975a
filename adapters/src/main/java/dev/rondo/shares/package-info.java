/** Ways to share threads and memory out, so that nobody can take all of them. Whoever asks for too much is refused at once. */
@NullMarked
package dev.rondo.shares;

import org.jspecify.annotations.NullMarked;
