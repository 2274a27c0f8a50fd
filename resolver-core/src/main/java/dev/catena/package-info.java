/**
 * Catena's public API. Start at {@link dev.catena.Catena}; {@link dev.catena.JvmResolver} puts it
 * behind {@link java.net.InetAddress}.
 *
 * <p>No parameter or result is null, and every list that is returned is immutable.
 */
@NullMarked
package dev.catena;

import org.jspecify.annotations.NullMarked;
