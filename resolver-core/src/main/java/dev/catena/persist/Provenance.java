package dev.catena.persist;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.xbill.DNS.Name;

/**
 * The settings that decide what is cached, as one digest for each zone that they speak of. What was
 * cached under one provenance holds under another, except at and below the zones that differ.
 */
public record Provenance(Map<Name, Long> zones) {
  /** Collects the settings. The order in which they are added does not matter. */
  public static final class Builder {
    private final Map<Name, Long> zones = new HashMap<>();

    /** Adds one fact about a zone, such as a forwarder for it. */
    public void add(Name zone, String kind, Object value) {
      zones.merge(zone, hash((kind + " " + value).getBytes(StandardCharsets.UTF_8)), Long::sum);
    }

    public void addAll(Provenance other) {
      other.zones().forEach((zone, digest) -> zones.merge(zone, digest, Long::sum));
    }

    public Provenance build() {
      return new Provenance(Map.copyOf(zones));
    }
  }

  /** Returns a short text that is the same only where all the settings are. */
  public String digest() {
    long sum = 0;
    for (Map.Entry<Name, Long> zone : zones.entrySet()) {
      byte[] name = zone.getKey().toWireCanonical();
      sum +=
          hash(
              ByteBuffer.allocate(name.length + Long.BYTES)
                  .put(name)
                  .putLong(zone.getValue())
                  .array());
    }
    return HexFormat.of().toHexDigits(sum);
  }

  /** Returns the zones whose settings are not the same in both. */
  Set<Name> differences(Provenance other) {
    Set<Name> differing = new HashSet<>(zones.keySet());
    differing.addAll(other.zones.keySet());
    differing.removeIf(zone -> Objects.equals(zones.get(zone), other.zones.get(zone)));
    return differing;
  }

  private static long hash(byte[] octets) {
    try {
      return ByteBuffer.wrap(MessageDigest.getInstance("SHA-256").digest(octets)).getLong();
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JDK has SHA-256", e);
    }
  }
}
