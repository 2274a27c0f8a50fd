package dev.catena.persist;

import dev.catena.cache.Lifetime;
import java.time.Instant;
import java.util.zip.CRC32C;

/**
 * The frame of a cache file, in version 1. Numbers are big-endian, and times are nanoseconds since
 * 1970.
 *
 * <pre>
 * file    = "CATENA CACHE\n", u16 version, blocks, an empty block
 * block   = u32 length, entries, u32 CRC-32C of the entries
 * entry   = u8 kind, then
 *   1 head        time of saving, u32 count, and so many of: name, u64 digest. It comes first.
 *   2 fact        u16 length, key, u32 length, packed fact
 *   3 delegation  name, expiry, time to renew, the parent's servers, the zone's own,
 *                 u16 count of A6 glue sets, each as a fact without its kind
 *   4 server      address, u16 port, i64 round-trip time, expiry
 * servers = u16 count, and so many of: name, u16 count, addresses
 * address = u8 length, octets
 * </pre>
 */
final class CacheFormat {
  static final int VERSION = 1;
  static final String MAGIC = "CATENA CACHE\n";

  static final int HEAD = 1;
  static final int FACT = 2;
  static final int DELEGATION = 3;
  static final int SERVER = 4;

  /** A block ends with the entry that takes it past this. */
  static final int BLOCK_BYTES = 1 << 16;

  /** More than any entry takes, so that a damaged length is not believed. */
  static final int LARGEST_BLOCK = 1 << 24;

  private CacheFormat() {}

  static int checksum(byte[] block) {
    CRC32C crc = new CRC32C();
    crc.update(block);
    return (int) crc.getValue();
  }

  static long nanos(Instant time) {
    return time.getEpochSecond() * Lifetime.SECOND + time.getNano();
  }
}
