/** What every dashboard page stands on: addresses, the session, the checks of scope and CSRF token, and the menu. */
@NullMarked
package dev.rondo.web.dashboard.shell;

import org.jspecify.annotations.NullMarked;
