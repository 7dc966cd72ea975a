/** What every store needs: new ids, the JSON of stored values, and encryption. */
@NullMarked
package dev.rondo.storage;

import org.jspecify.annotations.NullMarked;
