/** From a host's name to its addresses and back: orders, fallbacks, and the system's own rules. */
@NullMarked
package dev.catena.host;

import org.jspecify.annotations.NullMarked;
