/** A DNS resolver that also follows A6 prefix chains. Start at {@code dev.catena.Catena}. */
@SuppressWarnings({"requires-automatic", "requires-transitive-automatic"}) // Micrometer
module dev.catena {
  requires dev.catena.cache;
  requires java.net.http;
  requires java.xml;
  requires org.slf4j;
  requires transitive org.dnsjava;
  requires transitive micrometer.core;
  requires static org.jspecify;

  exports dev.catena;

  provides java.net.spi.InetAddressResolverProvider with
      dev.catena.spi.CatenaProvider;
}
