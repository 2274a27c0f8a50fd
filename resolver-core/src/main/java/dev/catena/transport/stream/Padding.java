package dev.catena.transport.stream;

import dev.catena.transport.Query;
import java.nio.ByteBuffer;
import org.xbill.DNS.EDNSOption;

/** Hides the length of a name from those who watch an encrypted connection (RFC 7830). */
final class Padding {
  /** RFC 8467, section 4.1. */
  private static final int BLOCK = 128;

  private static final int ADDITIONAL_COUNT = 10;
  private static final int OPTION_HEADER = 4;

  private Padding() {}

  /** Returns a copy of the query's octets, padded if it ends in an OPT record. */
  static byte[] of(Query query) {
    byte[] wire = query.wire();
    if (ByteBuffer.wrap(wire).getShort(ADDITIONAL_COUNT) == 0) {
      return wire.clone();
    }
    int zeros = Math.floorMod(-(wire.length + OPTION_HEADER), BLOCK);
    return ByteBuffer.allocate(wire.length + OPTION_HEADER + zeros)
        .put(wire, 0, wire.length - Short.BYTES) // All but the OPT record's length, which was 0.
        .putShort((short) (OPTION_HEADER + zeros))
        .putShort((short) EDNSOption.Code.PADDING)
        .putShort((short) zeros)
        .array();
  }
}
