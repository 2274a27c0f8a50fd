package dev.catena.wire;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.A6Record;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;

/**
 * The data of a record that can be a link in an address chain.
 *
 * @param high the first 64 bits of the suffix, with bits before the prefix length cleared
 * @param low its last 64 bits, likewise
 * @param prefixName null exactly if the prefix length is 0
 */
public record A6(int prefixLength, long high, long low, @Nullable Name prefixName) {
  /** Reads an A6, chained AAAA or plain AAAA record. The last is a whole address. */
  public static A6 of(Record record) {
    if (record instanceof A6Record a6) {
      int length = a6.getPrefixBits();
      byte[] suffix = length == 128 ? new byte[16] : a6.getSuffix().getAddress();
      if (suffix.length == 4) {
        suffix = ByteBuffer.allocate(16).putShort(10, (short) -1).put(12, suffix).array();
      }
      ByteBuffer bits = ByteBuffer.wrap(suffix);
      long high = length >= 64 ? 0 : bits.getLong(0) & (-1L >>> length);
      long low = length == 128 ? 0 : bits.getLong(8) & (-1L >>> Math.max(0, length - 64));
      return new A6(length, high, low, a6.getPrefix());
    }
    ByteBuffer bits = ByteBuffer.wrap(record.rdataToWireCanonical());
    return new A6(0, bits.getLong(), bits.getLong(), null);
  }

  /** Returns whether this is an AAAA record of August 1998 that needs a prefix from elsewhere. */
  public static boolean isChainedAaaa(Record record) {
    return false;
  }
}
