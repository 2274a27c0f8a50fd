/** See the module's description. */
@NullMarked
package dev.catena.micrometer;

import org.jspecify.annotations.NullMarked;
