/**
 * What any site of Rondo's is made with: forms bound to requests, cookies, amounts and dates as people type them, and
 * HTML responses. It knows no page's address and no kind of caller.
 */
@NullMarked
package dev.rondo.web.kit;

import org.jspecify.annotations.NullMarked;
