/** Catena's caches. Only the resolver itself may use them. */
@SuppressWarnings("module") // dev.catena is built after this module.
module dev.catena.cache {
  requires transitive com.github.benmanes.caffeine;
  requires transitive org.dnsjava;
  requires static org.jspecify;

  exports dev.catena.cache to
      dev.catena;
}
