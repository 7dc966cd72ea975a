/**
 * Encrypts the secrets that Rondo must read back, hashes those that it need not, and makes random bytes.
 *
 * <p>Each value is encrypted with a new nonce and is authenticated, so a wrong key or an altered value is an error,
 * never wrong data. The current key opens all that earlier keys sealed, so a rotation can stop anywhere.
 */
@NullMarked
package dev.rondo.platform.encryption;

import org.jspecify.annotations.NullMarked;
