/** Lasting connections to upstream resolvers: TCP, TLS and HTTPS. */
@NullMarked
package dev.catena.transport.stream;

import org.jspecify.annotations.NullMarked;
