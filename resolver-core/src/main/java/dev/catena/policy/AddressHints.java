package dev.catena.policy;

import dev.catena.wire.Addresses;
import java.net.InetAddress;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Record;

/**
 * The addresses in SVCB and HTTPS records, to which a browser may connect without asking further
 * (RFC 9460, section 7.3). It works on the wire form, so that every other parameter stays as it is.
 */
final class AddressHints {
  private static final int MANDATORY = 0;
  private static final int IPV4_HINT = 4;
  private static final int IPV6_HINT = 6;

  private AddressHints() {}

  /** Returns the record without these hints, or null if it is malformed and might hide one. */
  static @Nullable Record without(Record record, Predicate<InetAddress> unwanted) {
    byte[] data = record.rdataToWireCanonical();
    try {
      byte[] rest = without(ByteBuffer.wrap(data), unwanted);
      return rest.length == data.length
          ? record
          : Record.newRecord(
              record.getName(), record.getType(), record.getDClass(), record.getTTL(), rest);
    } catch (BufferUnderflowException malformed) {
      return null;
    }
  }

  private static byte[] without(ByteBuffer in, Predicate<InetAddress> unwanted) {
    ByteBuffer out = ByteBuffer.allocate(in.remaining()).putChar(in.getChar());
    int label;
    do {
      label = in.get() & 0xff;
      out.put((byte) label).put(take(in, label));
    } while (label != 0);

    Map<Integer, byte[]> parameters = new LinkedHashMap<>();
    while (in.hasRemaining()) {
      parameters.put((int) in.getChar(), take(in, in.getChar()));
    }
    Predicate<byte[]> wanted = octets -> !unwanted.test(Addresses.of(octets));
    parameters.computeIfPresent(IPV4_HINT, (key, value) -> retain(value, 4, wanted));
    parameters.computeIfPresent(IPV6_HINT, (key, value) -> retain(value, 16, wanted));
    // Section 8: a mandatory key that is absent would make the record useless.
    Predicate<byte[]> present = key -> parameters.containsKey((int) ByteBuffer.wrap(key).getChar());
    parameters.computeIfPresent(MANDATORY, (key, value) -> retain(value, 2, present));
    parameters.forEach(
        (key, value) -> out.putShort(key.shortValue()).putShort((short) value.length).put(value));
    return Arrays.copyOf(out.array(), out.position());
  }

  /** Filters a list of items of one size. Returns null if none is left. */
  private static byte @Nullable [] retain(byte[] list, int size, Predicate<byte[]> wanted) {
    ByteBuffer out = ByteBuffer.allocate(list.length);
    for (ByteBuffer in = ByteBuffer.wrap(list); in.hasRemaining(); ) {
      byte[] item = take(in, size);
      if (wanted.test(item)) {
        out.put(item);
      }
    }
    return out.position() == 0 ? null : Arrays.copyOf(out.array(), out.position());
  }

  private static byte[] take(ByteBuffer in, int count) {
    byte[] octets = new byte[count];
    in.get(octets);
    return octets;
  }
}
