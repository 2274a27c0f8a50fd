/** What the resolver remembers, and for how long. Times are readings of one injected ticker. */
@NullMarked
package dev.catena.cache;

import org.jspecify.annotations.NullMarked;
