/** One question to one answer: the cache, aliases, coalescing and validation. */
@NullMarked
package dev.catena.resolve;

import org.jspecify.annotations.NullMarked;
