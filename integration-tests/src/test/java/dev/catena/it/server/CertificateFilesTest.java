package dev.catena.it.server;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.catena.config.Settings;
import dev.catena.it.kit.Certified;
import dev.catena.it.kit.Command;
import dev.catena.it.kit.Prerequisites;
import dev.catena.server.Server;
import dev.catena.server.ServerSettings;
import io.netty.pkitesting.CertificateBuilder;
import io.netty.pkitesting.X509Bundle;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code --check-config} makes of {@code listen}, {@code tls-cert} and {@code tls-key}. */
class CertificateFilesTest {
  @TempDir private Path folder;
  private Certified files;

  @BeforeEach
  void write() throws Exception {
    files = Certified.in(folder);
  }

  @ParameterizedTest
  @CsvSource({
    "genrsa -traditional, RSA PRIVATE KEY",
    "ecparam -genkey -name secp384r1, EC PRIVATE KEY",
    "genpkey -algorithm ed25519, PRIVATE KEY"
  })
  void readsTheKeysThatOpensslWrites(String generate, String label) throws Exception {
    Prerequisites.program("openssl");
    String script =
        "openssl "
            + generate
            + " >key.pem && openssl req -x509 -key key.pem -subj /CN=a -text >cert.pem";
    Command.run(new ProcessBuilder("sh", "-c", script).directory(folder.toFile()));

    assertThat(files.key()).content().contains("BEGIN " + label);
    assertThat(check("tls://:853")).isEmpty();
  }

  @Test
  void readsOneFileInAnyOrderAsAnEditorSavedIt() throws Exception {
    X509Bundle own = files.bundle();
    String text = own.getRootCertificatePEM() + own.getPrivateKeyPEM() + own.getCertificatePEM();
    for (Path file : List.of(files.certificate(), files.key())) {
      Files.writeString(file, text.replace("\r", "").replace("\n", " \r\n\t"), UTF_16);
    }

    assertThat(check("tls://:853", "quic://:853", "HTTPS://[::1]/dns-query")).isEmpty();
  }

  @Test
  void namesWhatIsWrong() throws Exception {
    String key = Files.readString(files.key());
    assertThatThrownBy(() -> check("tls://:443", "https://:443"))
        .hasMessage(
            "listen: tls://127.0.0.1:443 and https://127.0.0.1:443/dns-query need the same port");
    assertThatThrownBy(() -> check("dot://:853"))
        .hasMessageContaining("after tls://, https:// or quic://");
    assertThatThrownBy(
            () ->
                Server.check(
                    Settings.DEFAULTS.withText(ServerSettings.LISTEN, "tls://:853"), notice -> {}))
        .hasMessageEndingWith("need both tls-cert and tls-key");

    refuses(key.replace("PRIVATE", "ENCRYPTED PRIVATE"), ":1: this key has a passphrase");
    refuses("\n" + key.substring(0, 80), ":2: this block has no END line");
    refuses(key.replaceFirst("\nM", "\n?"), ":1: this block is damaged");
    refuses(files.bundle().getCertificatePEM(), ": no private key in PEM form");
    Certified.in(folder);
    refuses(key, ":1: this is not the RSA, ECDSA or EdDSA key of a certificate in");
  }

  @Test
  void warnsOfAnExpiredOrUnusedCertificate() throws Exception {
    assertThat(check("53")).singleElement().asString().startsWith("tls-cert is not used");
    X509Bundle expired =
        new CertificateBuilder()
            .subject("CN=a")
            .setIsCertificateAuthority(true)
            .notBefore(Instant.parse("2020-01-01T00:00:00Z"))
            .notAfter(Instant.parse("2021-01-01T00:00:00Z"))
            .buildSelfSigned();
    Files.writeString(files.certificate(), expired.getCertificatePEM());
    Files.writeString(files.key(), expired.getPrivateKeyPEM());

    assertThat(check("tls://:853"))
        .containsExactly(files.certificate() + ": the certificate expired at 2021-01-01T00:00:00Z");
  }

  private void refuses(String key, String message) throws Exception {
    Files.writeString(files.key(), key);
    assertThatThrownBy(() -> check("tls://:853")).hasMessageStartingWith(files.key() + message);
  }

  private List<String> check(String... listen) {
    List<String> notices = new ArrayList<>();
    Server.check(
        files.over(Settings.DEFAULTS).withText(ServerSettings.LISTEN, List.of(listen)),
        notices::add);
    return notices;
  }
}
