/** Catena for clients that are built on Netty. */
@NullMarked
package dev.catena.netty;

import org.jspecify.annotations.NullMarked;
