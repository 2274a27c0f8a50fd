/** The stages that a client's query passes through, and the two that every resolver has. */
@NullMarked
package dev.catena.stage;

import org.jspecify.annotations.NullMarked;
