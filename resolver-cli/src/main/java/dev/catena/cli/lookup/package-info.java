/** What {@code lookup} is asked, and the formats of what it prints. */
@NullMarked
package dev.catena.cli.lookup;

import org.jspecify.annotations.NullMarked;
