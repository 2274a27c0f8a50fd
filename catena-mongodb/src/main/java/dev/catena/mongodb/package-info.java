/** Catena for the SRV and TXT lookups of the MongoDB driver. */
@NullMarked
package dev.catena.mongodb;

import org.jspecify.annotations.NullMarked;
