/**
 * The way to PostgreSQL: its address, the embedded server, migrations, backups, the pool and transactions.
 *
 * <p>It knows no billing rule. Writes go to the primary and are durable, a schema from a newer release is refused, and no message quotes a
 * password.
 */
@NullMarked
package dev.rondo.db;

import org.jspecify.annotations.NullMarked;
