/** The command line: one class a command, and what the commands share. Start at {@link Main}. */
@NullMarked
package dev.catena.cli;

import org.jspecify.annotations.NullMarked;
