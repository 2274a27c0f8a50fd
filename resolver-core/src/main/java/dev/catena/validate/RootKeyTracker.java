package dev.catena.validate;

import dev.catena.cache.RecordSet;
import dev.catena.config.WholeFile;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.validate.AnchorState.Status;
import dev.catena.validate.AnchorState.TrackedKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.xbill.DNS.DClass;
import org.xbill.DNS.DNSKEYRecord;
import org.xbill.DNS.DSRecord;
import org.xbill.DNS.Name;
import org.xbill.DNS.RRSIGRecord;
import org.xbill.DNS.Record;

/**
 * Follows rollovers of the root's keys (RFC 5011). Thread-safe.
 *
 * <p>What is trusted is the configured anchors and the keys that have passed their hold-down, less
 * the keys that have been revoked. A trusted key that goes missing stays trusted. If every key is
 * revoked nothing validates, where the RFC would have the root become insecure.
 */
final class RootKeyTracker {
  /** Section 2.4.1. */
  private static final Duration HOLD_DOWN = Duration.ofDays(30);

  private final DelegationSigners configured;
  private final Path file;
  private final Clock clock;
  private final Logger log = LoggerFactory.getLogger(RootKeyTracker.class);
  private final Lock lock = new ReentrantLock();
  private final Map<DNSKEYRecord, TrackedKey> keys = new LinkedHashMap<>();
  private @Nullable AnchorState saved;
  private volatile DelegationSigners signers;

  RootKeyTracker(DelegationSigners configured, Path file, Clock clock) {
    this.configured = configured;
    this.file = file;
    this.clock = clock;
    saved = Files.notExists(file) ? null : AnchorState.read(file);
    if (saved != null) {
      saved.keys().forEach(each -> keys.put(each.key(), each));
      if (!continuesFrom(saved)) {
        log.warn("{} was kept for other trust anchors, so the keys learnt in it are dropped", file);
        keys.values().removeIf(each -> each.status() != Status.REVOKED);
      }
    }
    signers = trusted();
  }

  DelegationSigners signers() {
    return signers;
  }

  /** Section 2.1: a key revokes itself by signing the set, whatever else does. */
  void noteRevocations(RecordSet set, ZoneKeys.Tools tools, LookupContext context)
      throws LookupFailure {
    for (Record record : set.records()) {
      DNSKEYRecord key = (DNSKEYRecord) record;
      if ((key.getFlags() & DNSKEYRecord.Flags.REVOKE) != 0) {
        DNSKEYRecord before =
            new DNSKEYRecord(
                Name.root,
                DClass.IN,
                0,
                key.getFlags() & ~DNSKEYRecord.Flags.REVOKE,
                key.getProtocol(),
                key.getAlgorithm(),
                key.getKey());
        if (signers.names(before) && signs(key, set, tools, context)) {
          change(() -> revoke(before));
        }
      }
    }
  }

  /** Takes in a set that a trusted key has signed. */
  void noteSecureKeys(RecordSet set) {
    List<DNSKEYRecord> entries =
        ZoneKeys.signingKeys(set).stream()
            .filter(key -> (key.getFlags() & DNSKEYRecord.Flags.SEP_KEY) != 0)
            .toList();
    change(
        () -> {
          keys.values()
              .removeIf(each -> each.status() == Status.PENDING && !entries.contains(each.key()));
          entries.stream().filter(key -> !configured.names(key)).forEach(key -> advance(key, set));
        });
  }

  private void advance(DNSKEYRecord key, RecordSet set) {
    Instant now = clock.instant().truncatedTo(ChronoUnit.SECONDS);
    TrackedKey known = keys.get(key);
    long ttl = set.signatures().stream().mapToLong(RRSIGRecord::getOrigTTL).min().orElse(0);
    if (known == null) {
      keys.put(key, new TrackedKey(Status.PENDING, now, key));
      log.info(
          "The root has a new key {}, which will be trusted if it stays for 30 days",
          key.getFootprint());
    } else if (known.status() == Status.PENDING
        && !now.isBefore(known.since().plusSeconds(Math.max(HOLD_DOWN.toSeconds(), ttl)))) {
      keys.put(key, new TrackedKey(Status.VALID, now, key));
      log.info("The root key {} is now a trust anchor", key.getFootprint());
    }
  }

  private void revoke(DNSKEYRecord key) {
    // Section 2.2: it may have been stolen, so what it vouched for starts its hold-down again.
    keys.values().removeIf(each -> each.status() == Status.PENDING);
    keys.put(
        key, new TrackedKey(Status.REVOKED, clock.instant().truncatedTo(ChronoUnit.SECONDS), key));
    log.warn("The root key {} has been revoked", key.getFootprint());
  }

  /** Makes a change and saves it. A save that fails is tried again with the next set of keys. */
  private void change(Runnable change) {
    lock.lock();
    try {
      change.run();
      signers = trusted();
      AnchorState state = new AnchorState(configured.records(), List.copyOf(keys.values()));
      if (!state.equals(saved)) {
        state.write(file);
        saved = state;
      }
    } catch (IOException e) {
      log.warn("Cannot save the trust anchor state in {}: {}", file, WholeFile.explain(e));
    } finally {
      lock.unlock();
    }
  }

  private DelegationSigners trusted() {
    List<DSRecord> records = new ArrayList<>(configured.records());
    for (TrackedKey each : keys.values()) {
      if (each.status() == Status.VALID) {
        records.add(DelegationSigners.digestOf(each.key()));
      } else if (each.status() == Status.REVOKED) {
        records.removeIf(ds -> new DelegationSigners(List.of(ds)).names(each.key()));
      }
    }
    return new DelegationSigners(records);
  }

  /** An operator who replaces every anchor does not mean to go on trusting the old ones' heirs. */
  private boolean continuesFrom(AnchorState state) {
    return !Collections.disjoint(state.anchors(), configured.records())
        || state.keys().stream().anyMatch(each -> configured.names(each.key()));
  }

  private static boolean signs(
      DNSKEYRecord key, RecordSet set, ZoneKeys.Tools tools, LookupContext context)
      throws LookupFailure {
    try {
      var unused = new ZoneKeys(Name.root, List.of(key), tools).verifyExact(set, context);
      return true;
    } catch (Unproved e) {
      return false;
    }
  }
}
