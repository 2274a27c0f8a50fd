/**
 * The caching server. {@link dev.catena.server.Server} runs it, and {@link
 * dev.catena.server.Dispatcher} shows the way of a query.
 */
@NullMarked
package dev.catena.server;

import org.jspecify.annotations.NullMarked;
