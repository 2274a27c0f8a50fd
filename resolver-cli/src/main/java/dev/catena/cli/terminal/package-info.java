/** The standard streams and the exit status. */
@NullMarked
package dev.catena.cli.terminal;

import org.jspecify.annotations.NullMarked;
