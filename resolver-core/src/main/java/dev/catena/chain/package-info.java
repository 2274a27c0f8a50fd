/** A6 assembly: bit arithmetic and the graph walk, with no sockets. */
@NullMarked
package dev.catena.chain;

import org.jspecify.annotations.NullMarked;
