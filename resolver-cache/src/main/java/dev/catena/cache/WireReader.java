package dev.catena.cache;

import java.nio.ByteBuffer;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;

/**
 * Reads names and record data as they stand on the wire, uncompressed. The caches are handed one,
 * since dnsjava cannot read the historic forms. Bad octets give an {@link
 * IllegalArgumentException}.
 */
public interface WireReader {
  /** Reads a name, and leaves the buffer behind it. */
  Name name(ByteBuffer in);

  Record record(Name owner, int type, long ttl, byte[] data);
}
