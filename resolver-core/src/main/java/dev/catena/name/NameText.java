package dev.catena.name;

import dev.catena.config.InputException;
import java.util.Arrays;
import org.xbill.DNS.Name;
import org.xbill.DNS.TextParseException;

/** Reads names in presentation form, with bit-string labels. */
final class NameText {
  private static final int MAX_LABEL = 63;

  private final String text;
  private final byte[] wire;
  private int at;
  private int length;

  private NameText(String text, int originLength) {
    this.text = text;
    // No label is longer than its text and the dot after it.
    wire = new byte[text.length() + 1 + originLength];
  }

  /** Reads a name in ASCII. One without a final dot is relative to the origin. */
  static Name parse(String text, Name origin) {
    if (text.equals(".")) {
      return Name.root;
    }
    byte[] wire = wire(text, origin.toWire());
    return BitName.of(wire, Levels.hasBitLabel(wire) ? Levels.ofWire(wire).depth() : 0);
  }

  /** The same, from and to the wire form. */
  static byte[] wire(String text, byte[] origin) {
    try {
      return text.equals(".") ? new byte[1] : new NameText(text, origin.length).read(origin);
    } catch (TextParseException e) {
      throw refusal(text, String.valueOf(e.getMessage()));
    }
  }

  static InputException refusal(String text, String cause) {
    return new InputException("bad name " + Escapes.quote(text) + ": " + cause);
  }

  private byte[] read(byte[] origin) throws TextParseException {
    boolean absolute;
    do {
      if (text.startsWith("\\[", at)) {
        bitLabel();
      } else {
        ordinaryLabel();
      }
      absolute = at++ < text.length();
    } while (at < text.length());
    append(absolute ? new byte[1] : origin);
    if (Levels.hasBitLabel(wire)) {
      Name canonical = Levels.ofWire(wire).toName();
      if (canonical != null) {
        return canonical.toWire();
      }
    } else if (length <= Levels.MAX_NAME) {
      return length == wire.length ? wire : Arrays.copyOf(wire, length);
    }
    throw new TextParseException("it is longer than 255 octets");
  }

  private void append(byte[] octets) {
    System.arraycopy(octets, 0, wire, length, octets.length);
    length += octets.length;
  }

  private void bitLabel() throws TextParseException {
    int close = text.indexOf(']', at);
    if (close < 0 || (close + 1 < text.length() && text.charAt(close + 1) != '.')) {
      throw new TextParseException("a label that starts with \\[ must end with ]");
    }
    append(BitText.parse(text.substring(at + 2, close)));
    at = close + 1;
  }

  private void ordinaryLabel() throws TextParseException {
    int start = length++;
    while (at < text.length() && text.charAt(at) != '.') {
      if (length - start > MAX_LABEL) {
        throw new TextParseException("a label is longer than 63 octets");
      }
      wire[length++] = (byte) octet();
    }
    if (length == start + 1) {
      throw new TextParseException(text.isEmpty() ? "it is empty" : "it has an empty label");
    }
    wire[start] = (byte) (length - start - 1);
  }

  private int octet() throws TextParseException {
    boolean escaped = text.charAt(at) == '\\';
    if (escaped && ++at == text.length()) {
      throw new TextParseException("it ends in a backslash");
    }
    char c = text.charAt(at++);
    if (c >= 0x80) {
      throw new TextParseException("it is not ASCII; write the xn-- form, or \\DDD for an octet");
    }
    if (!escaped && (c <= ' ' || c == 0x7f)) {
      throw new TextParseException("it has a space or a control character");
    }
    if (!escaped || c < '0' || c > '9') {
      return c;
    }
    at += 2;
    String digits = text.substring(at - 3, Math.min(at, text.length()));
    if (!digits.matches("[0-9]{3}") || Integer.parseInt(digits) > 255) {
      throw new TextParseException("a numeric escape is \\000 to \\255");
    }
    return Integer.parseInt(digits);
  }
}
