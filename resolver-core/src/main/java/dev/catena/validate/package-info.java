/** DNSSEC: the chain of trust over our cache, with dnsjava's validator for each link of it. */
@NullMarked
package dev.catena.validate;

import org.jspecify.annotations.NullMarked;
