package dev.catena.name;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;

/**
 * A name as its path from the root, in which each bit of a bit string is one level (RFC 2673, 2).
 * Label boundaries within a run of bits mean nothing, so this is the form to compute in.
 */
public final class Levels {
  public static final int BIT_LABEL = 0x41;
  static final int MAX_BITS = 256;
  public static final int MAX_NAME = 255;

  // An ordinary level is its label with the length octet. These two are shorter than any such.
  private static final byte[] ZERO = {0};
  private static final byte[] ONE = {1};

  private final List<byte[]> path;

  private Levels(List<byte[]> path) {
    this.path = path;
  }

  public static Levels of(Name name) {
    return ofWire(name.toWire());
  }

  /** Reads a well-formed, uncompressed name. Pad bits are ignored. */
  public static Levels ofWire(byte[] wire) {
    List<byte[]> path = new ArrayList<>();
    for (int at = 0; wire[at] != 0; at += labelSize(wire, at)) {
      if (wire[at] == BIT_LABEL) {
        for (int i = bitCount(wire[at + 1]) - 1; i >= 0; i--) {
          path.add((wire[at + 2 + i / 8] & (0x80 >> (i % 8))) == 0 ? ZERO : ONE);
        }
      } else {
        path.add(Arrays.copyOfRange(wire, at, at + labelSize(wire, at)));
      }
    }
    Collections.reverse(path);
    return new Levels(path);
  }

  static int bitCount(byte countOctet) {
    return countOctet == 0 ? MAX_BITS : countOctet & 0xff;
  }

  /** Returns the number of octets in the label, of either kind, that starts at an offset. */
  public static int labelSize(byte[] wire, int at) {
    return wire[at] == BIT_LABEL ? 2 + (bitCount(wire[at + 1]) + 7) / 8 : 1 + wire[at];
  }

  public int depth() {
    return path.size();
  }

  /** Returns a label with its length octet, or else one octet that is a bit. Do not change it. */
  public byte[] level(int depth) {
    return path.get(depth);
  }

  /** Returns whether this name is the other, or lies below it. */
  public boolean startsWith(Levels other) {
    return common(other) == other.depth();
  }

  static boolean hasBitLabel(byte[] wire) {
    int at = 0;
    while (wire[at] != 0 && wire[at] != BIT_LABEL) {
      at += 1 + wire[at];
    }
    return wire[at] != 0;
  }

  boolean isBit(int level) {
    return path.get(level).length == 1;
  }

  int bit(int level) {
    return path.get(level)[0];
  }

  /** Returns the part of the path below a depth. */
  Levels below(int depth) {
    return new Levels(path.subList(depth, depth()));
  }

  Levels plus(Levels below) {
    List<byte[]> joined = new ArrayList<>(path);
    joined.addAll(below.path);
    return new Levels(joined);
  }

  /** Returns the number of levels, from the root down, that two names share. */
  private int common(Levels other) {
    int shared = 0;
    while (shared < Math.min(depth(), other.depth())
        && compare(path.get(shared), other.path.get(shared)) == 0) {
      shared++;
    }
    return shared;
  }

  /** Orders as RFC 2673, 3.3 does: a missing level, bit 0, bit 1, then ordinary labels. */
  int compareWith(Levels other) {
    int shared = common(other);
    return shared < Math.min(depth(), other.depth())
        ? compare(path.get(shared), other.path.get(shared))
        : depth() - other.depth();
  }

  private static int compare(byte[] a, byte[] b) {
    if (a.length == 1 && b.length == 1) {
      return a[0] - b[0];
    }
    for (int i = 1; i < Math.min(a.length, b.length); i++) {
      int difference = lower(a[i]) - lower(b[i]);
      if (difference != 0) {
        return difference;
      }
    }
    return a.length - b.length;
  }

  public static int lower(byte octet) {
    return octet >= 'A' && octet <= 'Z' ? octet + ('a' - 'A') : octet & 0xff;
  }

  /** Returns the name, with its bits in the fewest labels, or null if that is over 255 octets. */
  public @Nullable Name toName() {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (int end = depth(); end > 0; ) {
      int start = end - 1;
      if (isBit(start)) {
        while (start > 0 && isBit(start - 1)) {
          start--;
        }
        // Only the first label of a run, which is the least significant, may be short.
        start += (end - start - 1) / MAX_BITS * MAX_BITS;
        BitSet bits = new BitSet();
        for (int i = start; i < end; i++) {
          bits.set(i - start, bit(i) == 1);
        }
        out.writeBytes(bitLabel(bits, end - start));
      } else {
        out.writeBytes(path.get(start));
      }
      end = start;
    }
    out.write(0);
    return out.size() > MAX_NAME ? null : BitName.of(out.toByteArray(), depth());
  }

  /** Returns the wire form of a label of 1 to 256 bits, the most significant at index 0. */
  static byte[] bitLabel(BitSet bits, int count) {
    byte[] label = new byte[2 + (count + 7) / 8];
    label[0] = BIT_LABEL;
    label[1] = (byte) count;
    for (int i = bits.nextSetBit(0); i >= 0 && i < count; i = bits.nextSetBit(i + 1)) {
      label[2 + i / 8] |= (byte) (0x80 >> (i % 8));
    }
    return label;
  }
}
