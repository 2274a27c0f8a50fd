/** The tools for zone maintainers: what {@code zone check} and {@code zone flatten} do. */
@NullMarked
package dev.catena.cli.zone;

import org.jspecify.annotations.NullMarked;
