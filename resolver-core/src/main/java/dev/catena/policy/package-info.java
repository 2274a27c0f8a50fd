/** The stages by which an operator changes answers. Each is absent until it is configured. */
@NullMarked
package dev.catena.policy;

import org.jspecify.annotations.NullMarked;
