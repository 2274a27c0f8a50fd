/** The messages and records that dnsjava cannot read or write. */
@NullMarked
package dev.catena.wire;

import org.jspecify.annotations.NullMarked;
