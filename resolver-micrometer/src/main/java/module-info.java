/**
 * Has a JVM load Micrometer along with {@code dev.catena}, while jlink leaves it out.
 *
 * <p>jlink refuses automatic modules such as Micrometer's, so {@code dev.catena} can require it
 * only statically. Yet programs that require nothing but {@code dev.catena} pass it a registry. A
 * JVM loads every provider of a service that a module uses, with all that it requires, and jlink
 * does not. So this module provides a marker service, which {@code dev.catena} uses.
 */
@SuppressWarnings("requires-automatic")
module dev.catena.micrometer {
  requires micrometer.core;
  requires static org.jspecify;

  provides java.util.EventListener with
      dev.catena.micrometer.Presence;
}
