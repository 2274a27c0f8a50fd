package dev.catena.it.library;

import static dev.catena.it.kit.Hierarchy.zone;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpServer;
import dev.catena.Catena;
import dev.catena.CatenaBuilder;
import dev.catena.it.kit.Hierarchy;
import dev.catena.wire.Addresses;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;

/** A hierarchy with the zone shop.example, and the web server of every host in it. */
final class Shop implements AutoCloseable {
  static final String PAGE = "reached";
  static final String WEB = "127.0.0.80";

  final Hierarchy dns;
  final int port;
  private final HttpServer web;

  Shop() throws IOException {
    web = HttpServer.create(new InetSocketAddress(Addresses.parse(WEB), 0), 0);
    web.createContext(
        "/",
        exchange -> {
          try (exchange) {
            exchange.sendResponseHeaders(200, PAGE.length());
            exchange.getResponseBody().write(PAGE.getBytes(UTF_8));
          }
        });
    web.start();
    port = web.getAddress().getPort();
    dns =
        Hierarchy.of(
            zone(
                "127.0.0.2",
                ".",
                "@ NS root.",
                "root A 127.0.0.2",
                "shop.example NS ns.shop.example.",
                "ns.shop.example A 127.0.0.3"),
            zone(
                "127.0.0.3",
                "shop.example.",
                "@ NS ns",
                "ns A 127.0.0.3",
                "web A " + WEB,
                "vertx A " + WEB,
                "dual A 127.0.0.81",
                "dual AAAA ::1",
                "_ldap._tcp SRV 0 0 " + port + " web",
                "_mongodb._tcp.db SRV 0 0 " + port + " web",
                "db TXT \"replicaSet=\" \"rs0\""));
  }

  String url() {
    return "http://web.shop.example:" + port + "/";
  }

  CatenaBuilder builder() {
    return Catena.builder()
        .system(false)
        .rootHints(dns.hints())
        .set("upstream-port", "" + dns.port());
  }

  /** Returns the same settings as options for another JVM. */
  List<String> jvmOptions() {
    return List.of("-Dcatena.root-hints=" + dns.hints(), "-Dcatena.upstream-port=" + dns.port());
  }

  @Override
  public void close() throws IOException {
    web.stop(0);
    dns.close();
  }
}
