/** What travels with a lookup (deadline, budget, trace), and how lookups share work. */
@NullMarked
package dev.catena.lookup;

import org.jspecify.annotations.NullMarked;
