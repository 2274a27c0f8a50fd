/** Settings, and the reading of what users write. */
@NullMarked
package dev.catena.config;

import org.jspecify.annotations.NullMarked;
