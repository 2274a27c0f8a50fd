/** Iterative resolution: from the root, by referrals, to a zone's own servers. */
@NullMarked
package dev.catena.iterate;

import org.jspecify.annotations.NullMarked;
