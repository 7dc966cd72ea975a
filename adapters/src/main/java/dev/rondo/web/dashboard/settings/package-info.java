/** The merchant's settings, API keys and test clock. */
@NullMarked
package dev.rondo.web.dashboard.settings;

import org.jspecify.annotations.NullMarked;
