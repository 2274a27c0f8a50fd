/** The commands' side of a running server's admin port. */
@NullMarked
package dev.catena.cli.admin;

import org.jspecify.annotations.NullMarked;
