/** One exchange with one server. */
@NullMarked
package dev.catena.transport;

import org.jspecify.annotations.NullMarked;
