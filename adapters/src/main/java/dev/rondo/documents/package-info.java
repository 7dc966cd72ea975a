/** Issued documents as files to print or send. It is given everything that it shows, and calls no RPC. */
@NullMarked
package dev.rondo.documents;

import org.jspecify.annotations.NullMarked;
