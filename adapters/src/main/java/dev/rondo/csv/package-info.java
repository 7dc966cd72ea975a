/**
 * Reads import files as people save them, and writes exports. It reaches the server only through
 * {@link dev.rondo.csv.MerchantRecords}.
 */
@NullMarked
package dev.rondo.csv;

import org.jspecify.annotations.NullMarked;
