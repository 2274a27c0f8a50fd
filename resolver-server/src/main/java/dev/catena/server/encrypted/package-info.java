/** DNS over TLS, HTTPS and QUIC. */
@NullMarked
package dev.catena.server.encrypted;

import org.jspecify.annotations.NullMarked;
