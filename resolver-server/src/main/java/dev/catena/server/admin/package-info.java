/** The HTTP port for operators. */
@NullMarked
package dev.catena.server.admin;

import org.jspecify.annotations.NullMarked;
