package dev.catena.cache;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A question as a cache key: the name on the wire in lower case, then the type. Comparable, so that
 * names made to collide stay cheap.
 */
public final class FactKey implements Comparable<FactKey> {
  private final byte[] octets;
  private final int hash;

  /** Takes over the array. */
  public FactKey(byte[] octets) {
    this.octets = octets;
    this.hash = Arrays.hashCode(octets);
  }

  public static FactKey of(Question question) {
    byte[] name = question.name().toWireCanonical();
    byte[] octets = Arrays.copyOf(name, name.length + Character.BYTES);
    octets[name.length] = (byte) (question.type() >> 8);
    octets[name.length + 1] = (byte) question.type();
    return new FactKey(octets);
  }

  /** Returns the array itself, which must not be changed. */
  public byte[] octets() {
    return octets;
  }

  @Override
  public int compareTo(FactKey other) {
    return Arrays.compare(octets, other.octets);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof FactKey that && Arrays.equals(octets, that.octets);
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
