/** The REST API: turns HTTP requests into gRPC calls, and their outcomes into JSON, event streams and PDFs. */
@NullMarked
package dev.rondo.rest;

import org.jspecify.annotations.NullMarked;
