package dev.catena.it.kit;

import dev.catena.config.Settings;
import dev.catena.server.ServerSettings;
import io.netty.pkitesting.CertificateBuilder;
import io.netty.pkitesting.X509Bundle;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.net.ssl.SSLContext;

/** PEM files of a new authority, and of its certificate for 127.0.0.1 and {@link #NAME}. */
public record Certified(X509Bundle bundle, Path authority, Path certificate, Path key) {
  public static final String NAME = "dns.example";

  public static Certified in(Path folder) throws Exception {
    X509Bundle root =
        new CertificateBuilder()
            .subject("CN=Test authority")
            .setIsCertificateAuthority(true)
            .buildSelfSigned();
    X509Bundle own =
        new CertificateBuilder()
            .subject("CN=" + NAME)
            .addSanDnsName(NAME)
            .addSanIpAddress("127.0.0.1")
            .buildIssuedBy(root);
    return new Certified(
        own,
        Files.writeString(Files.createTempFile(folder, "ca", ".pem"), root.getCertificatePEM()),
        Files.writeString(folder.resolve("cert.pem"), own.getCertificatePathPEM()),
        Files.writeString(folder.resolve("key.pem"), own.getPrivateKeyPEM()));
  }

  public Settings over(Settings settings) {
    return settings
        .withText(ServerSettings.TLS_CERT, certificate.toString())
        .withText(ServerSettings.TLS_KEY, key.toString());
  }

  /** Returns a client's context that trusts this authority alone. */
  public SSLContext client() throws Exception {
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(null, bundle.toTrustManagerFactory().getTrustManagers(), null);
    return context;
  }
}
