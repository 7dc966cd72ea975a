/**
 * How the billing rules' values look in the database. Every stored name and word is spelled out here, so the rules'
 * records and constants can be renamed freely. Changing a name here takes a new version of its form, and a migration.
 *
 * <p>Nulls, zeros, {@code false} and empty lists are left out, so a new field with such a default needs no new version.
 */
@NullMarked
package dev.rondo.store.forms;

import org.jspecify.annotations.NullMarked;
