package dev.catena.block;

import dev.catena.name.Names;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.xbill.DNS.Name;

/**
 * A set of names and subtrees, in eight bytes for each. Immutable.
 *
 * <p>It is a sorted array in which an entry is a name's hash of 62 bits, and two bits that say
 * whether the name itself and those below it are meant. With ten million entries, a name is taken
 * for another about once in 10^11 searches. The hash is seeded at random, so that nobody can make
 * up a name that passes for an allowed one.
 */
final class NameSet {
  static final int NAME = 1;
  static final int BELOW = 2;
  static final int DOMAIN = NAME | BELOW;

  private static final long SEED = new SecureRandom().nextLong();

  /** A name as it is searched for: its own hash, then that of each ancestor but the root. */
  static final class Key {
    private final long[] hashes;

    Key(Name name) {
      hashes = new long[Names.depth(name)];
      Arrays.setAll(hashes, up -> hash(Names.ancestor(name, hashes.length - up)));
    }
  }

  static final class Builder {
    /** Chunks, since an array that grew by copying would leave twice its size in garbage. */
    private static final int CHUNK = 4096;

    private final List<long[]> chunks = new ArrayList<>();
    private int count;

    /** Adds {@link #NAME}, {@link #BELOW} or {@link #DOMAIN}. */
    void add(Name name, int extent) {
      if (count % CHUNK == 0) {
        chunks.add(new long[CHUNK]);
      }
      chunks.getLast()[count++ % CHUNK] = hash(name) | extent;
    }

    /** Returns the heap that {@link #build} would need for the chunks and the array together. */
    long peakBytes() {
      return 2L * Long.BYTES * count;
    }

    NameSet build() {
      long[] entries = new long[count];
      Arrays.setAll(entries, i -> chunks.get(i / CHUNK)[i % CHUNK]);
      Arrays.sort(entries);
      int distinct = 0;
      for (int i = 0; i < count; i++) {
        if (distinct > 0 && isSameName(entries[distinct - 1], entries[i])) {
          entries[distinct - 1] |= entries[i];
        } else {
          entries[distinct++] = entries[i];
        }
      }
      return new NameSet(distinct == count ? entries : Arrays.copyOf(entries, distinct));
    }
  }

  private final long[] entries;

  private NameSet(long[] entries) {
    this.entries = entries;
  }

  int size() {
    return entries.length;
  }

  boolean covers(Key key) {
    for (int up = 0; up < key.hashes.length; up++) {
      // No entry is a bare hash, so the search ends just before the name's entry.
      int at = -Arrays.binarySearch(entries, key.hashes[up]) - 1;
      if (at < entries.length
          && isSameName(entries[at], key.hashes[up])
          && (entries[at] & (up == 0 ? NAME : BELOW)) != 0) {
        return true;
      }
    }
    return false;
  }

  private static boolean isSameName(long one, long other) {
    return (one | DOMAIN) == (other | DOMAIN);
  }

  private static long hash(Name name) {
    long hash = SEED;
    for (byte octet : name.toWireCanonical()) {
      hash = (hash ^ (octet & 0xff)) * 0x9e37_79b9_7f4a_7c15L;
      hash ^= hash >>> 29;
    }
    return hash & ~DOMAIN;
  }
}
