package dev.catena.it.library;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.catena.it.kit.Command;
import dev.catena.it.kit.Request;
import dev.catena.it.library.programs.Resolve;
import dev.catena.wire.Addresses;
import io.netty.pkitesting.CertificateBuilder;
import io.netty.pkitesting.X509Bundle;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.xbill.DNS.Message;

/** The HTTP client that reaches an upstream looks up its name through the provider itself. */
class ProviderOverHttpsTest {
  private final SiteDns dns = new SiteDns("web.test 300 A 127.1.0.1");

  @Test
  void anUpstreamGivenByNameIsFoundByTheJdk(@TempDir Path folder) throws Exception {
    CertificateBuilder builder = new CertificateBuilder();
    X509Bundle root =
        builder.copy().subject("CN=Test CA").setIsCertificateAuthority(true).buildSelfSigned();
    X509Bundle own = builder.subject("CN=Test").addSanDnsName("localhost").buildIssuedBy(root);
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(own.toKeyManagerFactory().getKeyManagers(), null, null);
    HttpsServer server =
        HttpsServer.create(new InetSocketAddress(Addresses.parse("127.0.0.1"), 0), 0);
    server.setHttpsConfigurator(new HttpsConfigurator(tls));
    server.createContext("/", this::answer);
    server.start();
    try {
      // Catena's own idea of localhost leads nowhere.
      Path hosts = Files.writeString(folder.resolve("hosts"), "127.9.9.9 localhost");
      Path authority = Files.writeString(folder.resolve("ca.pem"), root.getRootCertificatePEM());
      List<String> options =
          List.of(
              "-javaagent:" + Jvm.PROVIDER_JAR,
              "-Dcatena.provider=true",
              "-Dcatena.timeout=60s",
              "-Dcatena.hosts-file=" + hosts,
              "-Dcatena.forward-ca=" + authority,
              "-Dcatena.forward=https://localhost:" + server.getAddress().getPort() + "/dns-query");
      Command.Output output =
          Jvm.run(options, "-cp", Jvm.PROGRAMS, Resolve.class.getName(), "web.test.");
      assertThat(output.out().lines()).containsExactly("127.1.0.1", "ttl=0");
      assertThat(output.err()).isEmpty();
    } finally {
      server.stop(0);
    }
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      Message query = new Message(exchange.getRequestBody().readAllBytes());
      ByteArrayOutputStream reply = new ByteArrayOutputStream();
      dns.handle(
          new Request(
              exchange.getLocalAddress(),
              exchange.getRemoteAddress(),
              true,
              query,
              reply::writeBytes));
      exchange.getResponseHeaders().add("Content-Type", "application/dns-message");
      exchange.sendResponseHeaders(200, reply.size());
      reply.writeTo(exchange.getResponseBody());
    }
  }
}
