/** The resolver's settings, and the wiring of its parts. */
@NullMarked
package dev.catena.engine;

import org.jspecify.annotations.NullMarked;
