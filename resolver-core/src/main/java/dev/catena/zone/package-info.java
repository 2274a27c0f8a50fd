/** Zone files, and the local zones that answer in place of the network. */
@NullMarked
package dev.catena.zone;

import org.jspecify.annotations.NullMarked;
