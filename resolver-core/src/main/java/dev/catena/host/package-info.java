/** A host's addresses and an address's names, in their standard and historic forms. */
@NullMarked
package dev.catena.host;

import org.jspecify.annotations.NullMarked;
