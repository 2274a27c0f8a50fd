package dev.catena.name;

import java.util.BitSet;
import java.util.HexFormat;
import org.xbill.DNS.TextParseException;

/** The text of one bit-string label (RFC 2673, 3.2). */
final class BitText {
  private BitText() {}

  /** Prints the label at an offset in hexadecimal, always with its length. */
  static String print(byte[] wire, int at) {
    int count = Levels.bitCount(wire[at + 1]);
    String hex = HexFormat.of().withUpperCase().formatHex(wire, at + 2, at + 2 + (count + 7) / 8);
    return "\\[x" + hex.substring(0, (count + 3) / 4) + "/" + count + "]";
  }

  /** Returns the wire form of the label that has this text between its brackets. */
  static byte[] parse(String text) throws TextParseException {
    int slash = text.indexOf('/');
    String data = slash < 0 ? text : text.substring(0, slash);
    int bitsPerDigit =
        switch (data.isEmpty() ? ' ' : data.charAt(0)) {
          case 'b', 'B' -> 1;
          case 'o', 'O' -> 3;
          case 'x', 'X' -> 4;
          default -> 0;
        };
    BitSet bits = bitsPerDigit == 0 ? dottedQuad(data) : digits(data.substring(1), bitsPerDigit);
    int written = bitsPerDigit == 0 ? 32 : (data.length() - 1) * bitsPerDigit;
    int limit = bitsPerDigit == 0 ? 32 : Levels.MAX_BITS;
    int count = slash < 0 ? written : decimal(text.substring(slash + 1));
    if (count < 1 || count > limit || text.startsWith("/0", slash)) {
      throw new TextParseException("this bit string must have a length of 1 to " + limit);
    }
    if (bitsPerDigit != 0 && Math.ceilDiv(count, bitsPerDigit) != data.length() - 1) {
      throw new TextParseException(
          (written > count ? "too many" : "too few")
              + " digits in the bit string: a length of "
              + count
              + " takes "
              + Math.ceilDiv(count, bitsPerDigit));
    }
    if (bits.length() > count) {
      throw new TextParseException("the bit string has bits set beyond its length of " + count);
    }
    return Levels.bitLabel(bits, count);
  }

  private static BitSet digits(String digits, int bitsPerDigit) throws TextParseException {
    BitSet bits = new BitSet();
    for (int i = 0; i < digits.length(); i++) {
      char digit = digits.charAt(i);
      int value = digit < 0x80 ? Character.digit(digit, 1 << bitsPerDigit) : -1;
      if (value < 0) {
        throw new TextParseException(
            "a bit string has a digit outside base " + (1 << bitsPerDigit));
      }
      put(bits, i * bitsPerDigit, bitsPerDigit, value);
    }
    return bits;
  }

  private static BitSet dottedQuad(String data) throws TextParseException {
    String[] parts = data.split("\\.", -1);
    BitSet bits = new BitSet();
    for (int i = 0; i < parts.length; i++) {
      int value = decimal(parts[i]);
      if (parts.length != 4 || value < 0 || value > 255) {
        throw new TextParseException("a bit string starts with b, o or x, or is a dotted quad");
      }
      put(bits, i * 8, 8, value);
    }
    return bits;
  }

  private static void put(BitSet bits, int at, int width, int value) {
    for (int i = 0; i < width; i++) {
      bits.set(at + i, (value >> (width - 1 - i) & 1) == 1);
    }
  }

  /** Returns the value of one to three decimal digits, or -1. */
  private static int decimal(String text) {
    return text.matches("[0-9]{1,3}") ? Integer.parseInt(text) : -1;
  }
}
