package dev.catena.persist;

import dev.catena.cache.Caches;
import dev.catena.cache.Delegation;
import dev.catena.cache.FactKey;
import dev.catena.cache.PackedFact;
import dev.catena.cache.ServerCache;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.util.Iterator;
import java.util.Map;
import org.xbill.DNS.Name;

/** Writes the caches as a cache file. It takes no lock, so lookups go on meanwhile. */
public final class CacheWriter {
  private final DataOutputStream file;
  private final ByteArrayOutputStream block =
      new ByteArrayOutputStream(2 * CacheFormat.BLOCK_BYTES);
  private final DataOutputStream out = new DataOutputStream(block);

  /** What turns a ticker reading into the time of day. */
  private final long offset;

  private final EntryWriter entries;

  private CacheWriter(OutputStream file, long offset) {
    this.file = new DataOutputStream(file);
    this.offset = offset;
    entries = new EntryWriter(out, offset);
  }

  public static void write(Caches<?> caches, Provenance provenance, Instant now, OutputStream file)
      throws IOException {
    CacheWriter writer = new CacheWriter(file, CacheFormat.nanos(now) - caches.policy().now());
    writer.head(provenance, now);
    // The small caches go first, so that they are what is left of a file that is cut short.
    for (ServerCache.RoundTrip server : caches.servers().roundTrips()) {
      writer.server(server);
    }
    for (Iterator<Delegation> each = caches.delegations().all().iterator(); each.hasNext(); ) {
      writer.begin(CacheFormat.DELEGATION);
      writer.entries.delegation(each.next());
    }
    for (Iterator<Map.Entry<FactKey, byte[]>> each = caches.facts().entries().iterator();
        each.hasNext(); ) {
      Map.Entry<FactKey, byte[]> entry = each.next();
      if (!PackedFact.isBogus(entry.getValue())) {
        writer.begin(CacheFormat.FACT);
        writer.entries.fact(entry.getKey(), entry.getValue());
      }
    }
    writer.endBlock();
    writer.endBlock();
  }

  private void head(Provenance provenance, Instant now) throws IOException {
    file.writeBytes(CacheFormat.MAGIC);
    file.writeChar(CacheFormat.VERSION);
    begin(CacheFormat.HEAD);
    out.writeLong(CacheFormat.nanos(now));
    out.writeInt(provenance.zones().size());
    for (Map.Entry<Name, Long> zone : provenance.zones().entrySet()) {
      out.write(zone.getKey().toWire());
      out.writeLong(zone.getValue());
    }
  }

  private void server(ServerCache.RoundTrip server) throws IOException {
    begin(CacheFormat.SERVER);
    entries.address(server.address().getAddress());
    out.writeChar(server.address().getPort());
    out.writeLong(server.nanos());
    out.writeLong(server.until() + offset);
  }

  private void begin(int kind) throws IOException {
    if (block.size() >= CacheFormat.BLOCK_BYTES) {
      endBlock();
    }
    out.writeByte(kind);
  }

  private void endBlock() throws IOException {
    byte[] entries = block.toByteArray();
    file.writeInt(entries.length);
    file.write(entries);
    file.writeInt(CacheFormat.checksum(entries));
    block.reset();
  }
}
