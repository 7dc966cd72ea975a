/** Uploads of import files and downloads of exports, by the same code as the command line's. */
@NullMarked
package dev.rondo.web.dashboard.transfer;

import org.jspecify.annotations.NullMarked;
