package dev.catena.zone;

import dev.catena.name.Levels;
import java.util.Arrays;

/**
 * The names below one apex, each known by a number. A node holds only its own level, which is a
 * label or one bit, and is found through a hash table on that level and its parent's number. All of
 * it is four arrays, so a million names cost the garbage collector nothing.
 */
final class NameTree {
  static final int APEX = 0;
  static final int NONE = -1;

  private int size = 1;
  private int[] parents = new int[2];

  /** Node n has the octets of {@link #levels} from {@code ends[n - 1]} to {@code ends[n]}. */
  private int[] ends = new int[2];

  private byte[] levels = new byte[0];

  /** Open addressing, at most half full. The apex is nobody's child, so 0 marks a free slot. */
  private int[] slots = new int[4];

  int size() {
    return size;
  }

  /** Returns the node one level below another, or {@link #NONE}. */
  int child(int parent, byte[] level) {
    int node = slots[slotOf(parent, level, 0, level.length)];
    return node == 0 ? NONE : node;
  }

  /** Returns the node one level below another, which is added if need be. */
  int add(int parent, byte[] level) {
    if (size == parents.length) {
      grow();
    }
    int slot = slotOf(parent, level, 0, level.length);
    if (slots[slot] == 0) {
      int start = ends[size - 1];
      if (start + level.length > levels.length) {
        levels = Arrays.copyOf(levels, 2 * (start + level.length));
      }
      System.arraycopy(level, 0, levels, start, level.length);
      ends[size] = start + level.length;
      parents[size] = parent;
      slots[slot] = size++;
    }
    return slots[slot];
  }

  private void grow() {
    parents = Arrays.copyOf(parents, 2 * size);
    ends = Arrays.copyOf(ends, 2 * size);
    slots = new int[4 * size];
    for (int node = 1; node < size; node++) {
      slots[slotOf(parents[node], levels, ends[node - 1], ends[node])] = node;
    }
  }

  /** Returns the slot that holds the node, or else the free one where it belongs. */
  private int slotOf(int parent, byte[] octets, int from, int to) {
    long hash = parent;
    for (int i = from; i < to; i++) {
      hash = (hash << 8 | hash >>> 56) + Levels.lower(octets[i]);
      hash *= 0x9e37_79b9_7f4a_7c15L;
    }
    int mask = slots.length - 1;
    int slot = (int) (hash >>> 32) & mask;
    while (slots[slot] != 0 && !matches(slots[slot], parent, octets, from, to)) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private boolean matches(int node, int parent, byte[] octets, int from, int to) {
    if (parents[node] != parent || ends[node] - ends[node - 1] != to - from) {
      return false;
    }
    for (int i = from, own = ends[node - 1]; i < to; i++, own++) {
      if (Levels.lower(levels[own]) != Levels.lower(octets[i])) {
        return false;
      }
    }
    return true;
  }
}
