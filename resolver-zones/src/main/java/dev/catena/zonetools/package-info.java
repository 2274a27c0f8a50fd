/** Checking and flattening zone files. */
@NullMarked
package dev.catena.zonetools;

import org.jspecify.annotations.NullMarked;
