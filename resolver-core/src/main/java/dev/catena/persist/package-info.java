/** The cache file: what the caches hold, kept across a restart. */
@NullMarked
package dev.catena.persist;

import org.jspecify.annotations.NullMarked;
