/** The provider that the JDK loads to resolve for {@link java.net.InetAddress}. */
@NullMarked
package dev.catena.spi;

import org.jspecify.annotations.NullMarked;
