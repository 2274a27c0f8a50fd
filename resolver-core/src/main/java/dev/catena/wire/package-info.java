/** What dnsjava cannot read or write, and every operation on names. */
@NullMarked
package dev.catena.wire;

import org.jspecify.annotations.NullMarked;
