package dev.catena.wire;

import java.io.IOException;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.WireParseException;

/**
 * Messages to and from the wire.
 *
 * @param chainedAaaa whether to keep chained AAAA records, or drop them and use the rest
 */
public record Codec(boolean chainedAaaa) {
  /** Reads a message. Whatever the octets, nothing else is thrown. */
  public Message decode(byte[] wire) throws WireParseException {
    try {
      return new Message(wire);
    } catch (IOException | RuntimeException e) {
      throw new WireParseException(String.valueOf(e.getMessage()), e);
    }
  }

  /** Writes a message. What does not fit is left out by whole RRsets, with TC set if it matters. */
  public static byte[] encode(Message message, int maxLength) {
    return message.toWire(maxLength);
  }

  /** Returns a name as it stands on the wire, uncompressed. */
  public static byte[] encode(Name name) {
    return name.toWire();
  }
}
