/** Asking other resolvers to recurse for us: their order, health and failover. */
@NullMarked
package dev.catena.forward;

import org.jspecify.annotations.NullMarked;
