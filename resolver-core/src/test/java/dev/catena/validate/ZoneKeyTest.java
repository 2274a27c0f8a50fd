package dev.catena.validate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.wire.CanonicalForm;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Provider;
import java.security.Security;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.xbill.DNS.DClass;
import org.xbill.DNS.DNSKEYRecord;
import org.xbill.DNS.DNSSEC;
import org.xbill.DNS.MXRecord;
import org.xbill.DNS.Name;
import org.xbill.DNS.RRSIGRecord;
import org.xbill.DNS.RRset;
import org.xbill.DNS.Record;

/** The JDK and the native library must agree on every algorithm. dnsjava does the signing. */
class ZoneKeyTest {
  private static final Name ZONE = Name.fromConstantString("Example.");
  private static final List<Record> SET =
      List.of(
          new MXRecord(ZONE, DClass.IN, 60, 10, Name.fromConstantString("Mail.Example.")),
          new MXRecord(ZONE, DClass.IN, 60, 5, Name.root));

  @ParameterizedTest
  @CsvSource({
    "5, RSA, 512",
    "7, RSA, 1024",
    "8, RSA, 2048",
    "10, RSA, 1024",
    "13, EC, 256",
    "14, EC, 384",
    "15, Ed25519, 255",
    "16, Ed448, 448"
  })
  void theJdkAcceptsOnlyTheTrueSignature(int algorithm, String kind, int bits) throws Exception {
    check(algorithm, kind, bits, new Crypto(false));
  }

  @ParameterizedTest
  @EnabledOnOs(value = OS.LINUX, architectures = "amd64")
  @CsvSource({
    "5, RSA, 512",
    "7, RSA, 1024",
    "8, RSA, 2048",
    "10, RSA, 1024",
    "13, EC, 256",
    "14, EC, 384",
    "15, Ed25519, 255",
    "16, Ed448, 448"
  })
  void soDoesTheNativeLibrary(int algorithm, String kind, int bits) throws Exception {
    List<Provider> registered = List.of(Security.getProviders());
    Crypto crypto = new Crypto(false);
    crypto.loadNative();

    assertThat(crypto.provider().getName()).isEqualTo("AmazonCorrettoCryptoProvider");
    check(algorithm, kind, bits, crypto);
    assertThat(Security.getProviders()).hasSameSizeAs(registered);
  }

  private static void check(int algorithm, String kind, int bits, Crypto crypto) throws Exception {
    KeyPairGenerator generator = KeyPairGenerator.getInstance(kind);
    generator.initialize(bits);
    KeyPair pair = generator.generateKeyPair();
    DNSKEYRecord record =
        new DNSKEYRecord(ZONE, DClass.IN, 60, 256, 3, algorithm, pair.getPublic());
    RRSIGRecord rrsig =
        DNSSEC.sign(new RRset(SET), record, pair.getPrivate(), Instant.EPOCH, Instant.EPOCH);
    byte[] data = CanonicalForm.signedData(rrsig, ZONE, SET);
    byte[] signature = rrsig.getSignature();
    ZoneKey key = new ZoneKey(record);

    assertThat(key.verifies(data, signature, crypto)).isTrue();
    assertThat(
            key.verifies(
                CanonicalForm.signedData(rrsig, ZONE, SET.subList(0, 1)), signature, crypto))
        .isFalse();
    for (byte[] bad :
        List.of(
            new byte[0],
            new byte[signature.length],
            Arrays.copyOf(signature, signature.length / 2))) {
      assertThat(key.verifies(data, bad, crypto)).isFalse();
    }
    for (byte[] bad : List.of(new byte[] {1}, new byte[record.getKey().length])) {
      assertThat(
              new ZoneKey(new DNSKEYRecord(ZONE, DClass.IN, 60, 256, 3, algorithm, bad))
                  .verifies(data, signature, crypto))
          .isFalse();
    }
  }
}
