/**
 * This machine's rules for names: the hosts file, resolv.conf, the search list and address order.
 */
@NullMarked
package dev.catena.system;

import org.jspecify.annotations.NullMarked;
