package dev.catena.it.library;

import dev.catena.Catena;
import dev.catena.CatenaBuilder;
import dev.catena.Host;
import dev.catena.LookupException;
import dev.catena.it.kit.FakeServer;
import dev.catena.it.kit.FakeTicker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;

/** A machine for the library to run on: a hosts file, a resolv.conf, and a server on loopback. */
final class Site implements AutoCloseable {
  final SiteDns dns;
  final FakeServer server;
  final FakeTicker ticker = new FakeTicker();
  final Path hosts;
  final Path resolvConf;

  Site(Path folder, String records) throws IOException {
    dns = new SiteDns(records);
    server = FakeServer.start(dns);
    hosts = Files.writeString(folder.resolve("hosts"), "");
    resolvConf = folder.resolve("resolv.conf");
    configure("");
  }

  /** Writes a resolv.conf of the server and these lines. The machine's own domain plays no part. */
  void configure(String lines) throws IOException {
    Files.writeString(resolvConf, "nameserver 127.0.0.1\nsearch .\n" + lines);
  }

  CatenaBuilder builder() {
    return Catena.builder()
        .set("hosts-file", hosts.toString())
        .set("resolv-conf", resolvConf.toString())
        .set("upstream-port", Integer.toString(server.address().getPort()))
        .ticker(ticker::read);
  }

  /** Returns the same settings as options for another JVM, with the provider switched on. */
  List<String> jvmOptions() {
    return List.of(
        "-Dcatena.provider=true",
        "-Dcatena.hosts-file=" + hosts,
        "-Dcatena.resolv-conf=" + resolvConf,
        "-Dcatena.upstream-port=" + server.address().getPort());
  }

  @Override
  public void close() {
    server.close();
  }

  static List<String> texts(Host host) {
    return host.addresses().stream().map(Host.Address::toString).toList();
  }

  /** Runs a lookup that must fail, and returns the failure. */
  static LookupException failureOf(Callable<?> lookup) throws Exception {
    try {
      throw new AssertionError("expected a failure, got " + lookup.call());
    } catch (LookupException e) {
      return e;
    }
  }
}
