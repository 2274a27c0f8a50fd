/** Domain names, bit-string labels included: their text, order and ancestry. */
@NullMarked
package dev.catena.name;

import org.jspecify.annotations.NullMarked;
