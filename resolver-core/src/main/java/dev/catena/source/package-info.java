/** What the three sources of answers share: their interface, and the reading of a reply. */
@NullMarked
package dev.catena.source;

import org.jspecify.annotations.NullMarked;
