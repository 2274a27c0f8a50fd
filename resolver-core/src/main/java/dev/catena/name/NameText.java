package dev.catena.name;

import dev.catena.config.InputException;
import java.io.ByteArrayOutputStream;
import org.xbill.DNS.Name;
import org.xbill.DNS.TextParseException;

/** Reads names in presentation form, with bit-string labels. */
final class NameText {
  private static final int MAX_LABEL = 63;

  private final String text;
  private final ByteArrayOutputStream wire = new ByteArrayOutputStream();
  private int at;

  private NameText(String text) {
    this.text = text;
  }

  /** Reads a name in ASCII. One without a final dot is relative to the origin. */
  static Name parse(String text, Name origin) {
    try {
      return text.equals(".") ? Name.root : new NameText(text).read(origin);
    } catch (TextParseException e) {
      throw refusal(text, String.valueOf(e.getMessage()));
    }
  }

  static InputException refusal(String text, String cause) {
    return new InputException("bad name " + Escapes.quote(text) + ": " + cause);
  }

  private Name read(Name origin) throws TextParseException {
    boolean absolute;
    do {
      if (text.startsWith("\\[", at)) {
        bitLabel();
      } else {
        ordinaryLabel();
      }
      absolute = at++ < text.length();
    } while (at < text.length());
    wire.writeBytes((absolute ? Name.root : origin).toWire());
    Name name = Levels.ofWire(wire.toByteArray()).toName();
    if (name == null) {
      throw new TextParseException("it is longer than 255 octets");
    }
    return name;
  }

  private void bitLabel() throws TextParseException {
    int close = text.indexOf(']', at);
    if (close < 0 || (close + 1 < text.length() && text.charAt(close + 1) != '.')) {
      throw new TextParseException("a label that starts with \\[ must end with ]");
    }
    wire.writeBytes(BitText.parse(text.substring(at + 2, close)));
    at = close + 1;
  }

  private void ordinaryLabel() throws TextParseException {
    byte[] label = new byte[MAX_LABEL];
    int length = 0;
    while (at < text.length() && text.charAt(at) != '.') {
      if (length == MAX_LABEL) {
        throw new TextParseException("a label is longer than 63 octets");
      }
      label[length++] = (byte) octet();
    }
    if (length == 0) {
      throw new TextParseException(text.isEmpty() ? "it is empty" : "it has an empty label");
    }
    wire.write(length);
    wire.write(label, 0, length);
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
