/** The gateways that hold cards and move money, behind one small interface. Rondo sees tokens, never card numbers. */
@NullMarked
package dev.rondo.gateways;

import org.jspecify.annotations.NullMarked;
