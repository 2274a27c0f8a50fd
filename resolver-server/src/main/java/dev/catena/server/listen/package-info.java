/** The sockets on which clients reach the server. */
@NullMarked
package dev.catena.server.listen;

import org.jspecify.annotations.NullMarked;
