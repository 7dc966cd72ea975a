/** Signing in with a key or a link, and signing out. */
@NullMarked
package dev.rondo.web.dashboard.signin;

import org.jspecify.annotations.NullMarked;
