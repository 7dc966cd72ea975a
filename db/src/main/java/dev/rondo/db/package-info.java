/** Owns the way to PostgreSQL: its address, the embedded server, migrations, the pool and transactions. */
@NullMarked
package dev.rondo.db;

import org.jspecify.annotations.NullMarked;
