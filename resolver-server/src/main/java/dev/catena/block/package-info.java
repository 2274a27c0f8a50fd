/** Block lists and allow lists: their formats, their sources, and the stage that applies them. */
@NullMarked
package dev.catena.block;

import org.jspecify.annotations.NullMarked;
