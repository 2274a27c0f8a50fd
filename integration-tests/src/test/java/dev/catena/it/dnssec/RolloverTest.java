package dev.catena.it.dnssec;

import static dev.catena.it.kit.Client.failureOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.cache.Security;
import dev.catena.it.dnssec.TestZone.Signing;
import dev.catena.it.kit.Client;
import dev.catena.lookup.LookupFailure;
import dev.catena.lookup.LookupFailure.Reason;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.Type;

/** Rollovers of the root's key (RFC 5011). Each lookup is made by a resolver that starts afresh. */
class RolloverTest extends SignedTreeTest {
  private final SigningKey next = SigningKey.create(Name.root, true);
  private SigningKey first;
  private Path state;

  @BeforeEach
  void startTree() throws IOException {
    start(Signing.NSEC);
    first = tree.root.key;
    state = folder.resolve("state/root-keys");
  }

  @Test
  void aNewKeyIsTrustedAfterItsHoldDownAndARevokedOneNeverAgain() throws Exception {
    assertThat(rootKeysAreTrusted(0, List.of(first, next), first)).isTrue();
    assertThat(rootKeysAreTrusted(29, List.of(first, next), first)).isTrue();
    assertThat(rootKeysAreTrusted(29, List.of(first, next), next)).isFalse();
    assertThat(rootKeysAreTrusted(31, List.of(first, next), next))
        .as("it cannot vouch for itself")
        .isFalse();
    assertThat(rootKeysAreTrusted(31, List.of(first, next), first)).isTrue();
    assertThat(rootKeysAreTrusted(32, List.of(first, next), next)).isTrue();

    assertThat(rootKeysAreTrusted(60, List.of(first.revoked(), next), first.revoked(), next))
        .isTrue();
    assertThat(rootKeysAreTrusted(61, List.of(first), first)).isFalse();
    assertThat(rootKeysAreTrusted(200, List.of(next), next)).isTrue();
  }

  @Test
  void aKeyThatLeavesDuringItsHoldDownStartsAgain() throws Exception {
    assertThat(rootKeysAreTrusted(0, List.of(first, next), first)).isTrue();
    assertThat(rootKeysAreTrusted(20, List.of(first), first)).isTrue();
    assertThat(rootKeysAreTrusted(21, List.of(first, next), first)).isTrue();
    assertThat(rootKeysAreTrusted(40, List.of(first, next), first)).isTrue();

    assertThat(rootKeysAreTrusted(41, List.of(next), next)).isFalse();
  }

  @Test
  void aForgerCanNeitherAddAKeyNorRevokeOne() throws Exception {
    for (int day : List.of(0, 31, 32)) {
      assertThat(rootKeysAreTrusted(day, List.of(first.revoked(), next), next)).isFalse();
    }

    assertThat(rootKeysAreTrusted(33, List.of(first), first)).isTrue();
  }

  @Test
  void withEveryKeyRevokedNothingValidates() throws Exception {
    assertThat(rootKeysAreTrusted(0, List.of(first.revoked()), first.revoked())).isFalse();

    assertThat(rootKeysAreTrusted(1, List.of(first), first)).isFalse();
    assertThat(failureOf(() -> onDay(1).ask("www.unsigned.zone.tld", Type.A)).reason())
        .isEqualTo(Reason.BOGUS);
  }

  @Test
  void otherAnchorsEndTheTrustInKeysThatWereLearnt() throws Exception {
    assertThat(rootKeysAreTrusted(0, List.of(first, next), first)).isTrue();
    assertThat(rootKeysAreTrusted(31, List.of(first, next), first)).isTrue();

    Files.writeString(tree.anchors(), SigningKey.create(Name.root, true).ds() + "\n");

    assertThat(rootKeysAreTrusted(32, List.of(next), next)).isFalse();
  }

  @Test
  void aFileThatCannotBeWrittenDoesNotStopValidation() throws Exception {
    state = Path.of("/proc/catena/root-keys");

    assertThat(onDay(0).ask("www.zone.tld", Type.A).security()).isEqualTo(Security.SECURE);
  }

  private boolean rootKeysAreTrusted(int day, List<SigningKey> published, SigningKey... signers)
      throws Exception {
    List<Record> keys = published.stream().<Record>map(SigningKey::record).toList();
    Instant until = Instant.now().plus(Duration.ofDays(400));
    tree.root.replace(
        Stream.concat(keys.stream(), Stream.of(signers).map(key -> key.sign(keys, until)))
            .toList());
    try {
      return onDay(day).ask(".", Type.DNSKEY).security() == Security.SECURE;
    } catch (LookupFailure failure) {
      assertThat(failure.reason()).isEqualTo(Reason.BOGUS);
      return false;
    }
  }

  private Client onDay(int day) {
    return iterating(
        "trust-anchor-state=" + state,
        "validation-time=" + Instant.now().plus(Duration.ofDays(day)));
  }
}
