/**
 * The links that subscribers follow, and what each lets them reach.
 *
 * <p>Every token begins with its kind and its merchant. A lasting link is signed, so it has no row and can be given again at
 * any time. A portal's link or session is random, and only its hash is stored.
 */
@NullMarked
package dev.rondo.store.links;

import org.jspecify.annotations.NullMarked;
