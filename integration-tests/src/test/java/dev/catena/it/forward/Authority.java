package dev.catena.it.forward;

import dev.catena.config.Settings;
import dev.catena.engine.EngineSettings;
import dev.catena.it.kit.Client;
import io.netty.pkitesting.CertificateBuilder;
import io.netty.pkitesting.X509Bundle;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;

/** A certificate authority that lasts for one test. */
final class Authority {
  private final X509Bundle root;
  private final Path file;

  Authority(Path folder) throws Exception {
    root = builder().subject("CN=Test CA").setIsCertificateAuthority(true).buildSelfSigned();
    file =
        Files.writeString(Files.createTempFile(folder, "ca", ".pem"), root.getRootCertificatePEM());
  }

  /** Returns a server's certificate for these host names and IPv4 addresses. */
  X509Bundle issue(String... identities) throws Exception {
    return server(identities).buildIssuedBy(root);
  }

  X509Bundle issueExpired(String identity) throws Exception {
    return server(identity).notAfter(Instant.now().minus(Duration.ofHours(1))).buildIssuedBy(root);
  }

  Path file() {
    return file;
  }

  /** Returns a client that forwards to the servers and trusts this authority alone. */
  Client client(String... servers) {
    return new Client(settings(servers));
  }

  Settings settings(String... servers) {
    return Forwarding.to(servers).withText(EngineSettings.FORWARD_CA, file.toString());
  }

  private static CertificateBuilder server(String... identities) {
    CertificateBuilder builder = builder().subject("CN=Test server");
    for (String identity : identities) {
      if (Character.isDigit(identity.charAt(0))) {
        builder.addSanIpAddress(identity);
      } else {
        builder.addSanDnsName(identity);
      }
    }
    return builder;
  }

  private static CertificateBuilder builder() {
    return new CertificateBuilder()
        .notBefore(Instant.now().minus(Duration.ofDays(1)))
        .notAfter(Instant.now().plus(Duration.ofDays(1)));
  }
}
