/** What every store needs: new ids, the JSON of stored values, encryption, and shared commits. */
@NullMarked
package dev.rondo.platform;

import org.jspecify.annotations.NullMarked;
