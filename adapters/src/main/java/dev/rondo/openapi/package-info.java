/** The OpenAPI document, derived from the same descriptors as the routes that it describes. */
@NullMarked
package dev.rondo.openapi;

import org.jspecify.annotations.NullMarked;
