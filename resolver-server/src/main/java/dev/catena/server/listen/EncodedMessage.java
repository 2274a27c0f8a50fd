package dev.catena.server.listen;

import java.nio.ByteBuffer;
import org.xbill.DNS.EDNSOption;
import org.xbill.DNS.Header;
import org.xbill.DNS.Type;

/**
 * The little that the encrypted protocols must know of a message. It is read off the octets, since
 * decoding would cost several times as much as a cached answer. Any octets are safe to give it.
 */
public final class EncodedMessage {
  /** RFC 8467, section 4.1. */
  private static final int REPLY_BLOCK = 468;

  private static final int TYPE_AND_CLASS = 4;
  private static final int FIXED_FIELDS = 10;
  private static final int OPTION_HEADER = 4;
  private static final int BIT_STRING_LABEL = 0x41;

  private final byte[] wire;
  private long leastTtl = -1;

  // Where the data of the OPT record starts and ends; both are 0 without one.
  private int options;
  private int optionsEnd;

  public EncodedMessage(byte[] wire) {
    this.wire = wire;
    int at = Header.LENGTH;
    for (int left = u16(4); left > 0 && at < wire.length; left--) {
      at = afterName(at) + TYPE_AND_CLASS;
    }
    for (int left = u16(6) + u16(8) + u16(10); left > 0 && at < wire.length; left--) {
      int fields = afterName(at);
      at = fields + FIXED_FIELDS + u16(fields + 8);
      if (at <= wire.length && u16(fields) == Type.OPT) {
        options = fields + FIXED_FIELDS;
        optionsEnd = at;
      } else {
        long ttl = (long) u16(fields + 4) << 16 | u16(fields + 6);
        leastTtl = leastTtl < 0 ? ttl : Math.min(leastTtl, ttl);
      }
    }
  }

  /** Returns the least TTL of its records, or 0 if it has none. */
  public long leastTtl() {
    return Math.max(0, leastTtl);
  }

  public boolean hasOption(int code) {
    for (int at = options; at + OPTION_HEADER <= optionsEnd; at += OPTION_HEADER + u16(at + 2)) {
      if (u16(at) == code) {
        return true;
      }
    }
    return false;
  }

  /**
   * Returns a reply with its length hidden (RFC 7830), if it ends in an OPT record and has room.
   */
  public byte[] padded() {
    int least = wire.length + OPTION_HEADER;
    if (optionsEnd != wire.length || least > Connection.LARGEST_MESSAGE) {
      return wire;
    }
    int size = Math.min(Math.ceilDiv(least, REPLY_BLOCK) * REPLY_BLOCK, Connection.LARGEST_MESSAGE);
    return ByteBuffer.allocate(size)
        .put(wire)
        .putChar((char) EDNSOption.Code.PADDING)
        .putChar((char) (size - least))
        .putChar(options - Character.BYTES, (char) (size - options))
        .array();
  }

  private int afterName(int start) {
    int at = start;
    for (int length = u8(at); length != 0; length = u8(at)) {
      if (length >= 0xc0) {
        return at + 2;
      }
      // A bit-string label counts bits, with 0 for 256 (RFC 2673).
      at += length == BIT_STRING_LABEL ? 3 + ((u8(at + 1) - 1) & 0xff) / 8 : 1 + length;
    }
    return at + 1;
  }

  private int u8(int at) {
    return at < wire.length ? wire[at] & 0xff : 0;
  }

  private int u16(int at) {
    return u8(at) << 8 | u8(at + 1);
  }
}
