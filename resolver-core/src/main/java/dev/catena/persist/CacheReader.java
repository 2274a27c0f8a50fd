package dev.catena.persist;

import dev.catena.cache.Caches;
import dev.catena.cache.Delegation;
import dev.catena.cache.FactKey;
import dev.catena.cache.Lifetime;
import dev.catena.cache.NameServer;
import dev.catena.cache.PackedFact;
import dev.catena.cache.Question;
import dev.catena.cache.RecordSet;
import dev.catena.cache.ServerCache;
import dev.catena.cache.WireReader;
import dev.catena.name.Names;
import dev.catena.wire.Addresses;
import dev.catena.wire.UncompressedReader;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.xbill.DNS.Name;
import org.xbill.DNS.Type;

/** Reads a cache file into the caches, as far as it is sound. */
public final class CacheReader {
  private final Caches<?> caches;
  private final Provenance provenance;
  private final long timeOfDay;
  private final long now;
  private final WireReader wire = new UncompressedReader();

  // These come from the head. Until then nothing is taken.
  private Set<Name> changedZones = Set.of(Name.root);
  private long savedAt;

  private CacheReader(Caches<?> caches, Provenance provenance, Instant timeOfDay) {
    this.caches = caches;
    this.provenance = provenance;
    this.timeOfDay = CacheFormat.nanos(timeOfDay);
    this.now = caches.policy().now();
  }

  /**
   * Loads what still holds under these settings.
   *
   * @throws IOException with what is wrong, once all before the fault has been loaded
   */
  public static void read(InputStream file, Caches<?> caches, Provenance provenance, Instant now)
      throws IOException {
    CacheReader reader = new CacheReader(caches, provenance, now);
    DataInputStream in = new DataInputStream(file);
    try {
      in.skipNBytes(CacheFormat.MAGIC.length());
      int version = in.readChar();
      if (version != CacheFormat.VERSION) {
        throw new IOException(
            "it has version "
                + version
                + ", and this release reads version "
                + CacheFormat.VERSION);
      }
      for (ByteBuffer block = block(in); block.hasRemaining(); block = block(in)) {
        while (block.hasRemaining()) {
          reader.entry(block);
        }
      }
    } catch (EOFException e) {
      throw new IOException("it is cut short", e);
    } catch (IllegalArgumentException | BufferUnderflowException | IndexOutOfBoundsException e) {
      throw new IOException("it is damaged", e);
    }
  }

  private static ByteBuffer block(DataInputStream in) throws IOException {
    int length = in.readInt();
    if (length < 0 || length > CacheFormat.LARGEST_BLOCK) {
      throw new IllegalArgumentException("a bad length");
    }
    byte[] entries = in.readNBytes(length);
    if (in.readInt() != CacheFormat.checksum(entries)) {
      throw new IllegalArgumentException("a wrong checksum");
    }
    return ByteBuffer.wrap(entries);
  }

  private void entry(ByteBuffer in) {
    switch (in.get()) {
      case CacheFormat.HEAD -> head(in);
      case CacheFormat.FACT -> {
        Question question = question(in);
        byte[] packed = packed(in);
        if (isUnchanged(question.name())) {
          var unused = caches.facts().restore(question, packed);
        }
      }
      case CacheFormat.DELEGATION -> {
        Delegation delegation = delegation(in);
        if (isUnchanged(delegation.zone())) {
          caches.delegations().adopt(delegation);
        }
      }
      case CacheFormat.SERVER ->
          caches
              .servers()
              .restore(
                  new ServerCache.RoundTrip(
                      new InetSocketAddress(address(in), in.getChar()),
                      in.getLong(),
                      tickerTime(in.getLong())));
      default -> throw new IllegalArgumentException("an entry of an unknown kind");
    }
  }

  private void head(ByteBuffer in) {
    savedAt = in.getLong();
    Map<Name, Long> zones = new HashMap<>();
    for (int i = in.getInt(); i > 0; i--) {
      zones.put(wire.name(in), in.getLong());
    }
    changedZones = provenance.differences(new Provenance(zones));
  }

  private Delegation delegation(ByteBuffer in) {
    Name zone = wire.name(in);
    Lifetime lifetime = new Lifetime(tickerTime(in.getLong()), tickerTime(in.getLong()), false);
    List<NameServer> servers = servers(in);
    List<NameServer> own = servers(in);
    List<RecordSet> glue = new ArrayList<>();
    for (int i = in.getChar(); i > 0; i--) {
      if (!(caches.facts().codec().unpack(question(in), packed(in)) instanceof RecordSet set)
          || set.type() != Type.A6) {
        throw new IllegalArgumentException("glue that is no A6 set");
      }
      glue.add(set);
    }
    return new Delegation(zone, servers, own, List.copyOf(glue), lifetime);
  }

  private List<NameServer> servers(ByteBuffer in) {
    List<NameServer> servers = new ArrayList<>();
    for (int i = in.getChar(); i > 0; i--) {
      servers.add(
          new NameServer(
              wire.name(in), Stream.generate(() -> address(in)).limit(in.getChar()).toList()));
    }
    return List.copyOf(servers);
  }

  private static InetAddress address(ByteBuffer in) {
    int length = in.get();
    if (length != 4 && length != 16) {
      throw new IllegalArgumentException("a bad address");
    }
    return Addresses.of(octets(in, length));
  }

  private Question question(ByteBuffer in) {
    return caches.facts().codec().questionOf(new FactKey(octets(in, in.getChar())));
  }

  private byte[] packed(ByteBuffer in) {
    byte[] packed = octets(in, in.getInt());
    return PackedFact.expiringAt(packed, tickerTime(PackedFact.expiresAt(packed)));
  }

  private static byte[] octets(ByteBuffer in, int length) {
    byte[] octets = new byte[Objects.checkIndex(length, in.remaining() + 1)];
    in.get(octets);
    return octets;
  }

  /**
   * If the clock has gone backwards, nobody knows how long the file has lain, so all has expired.
   */
  private long tickerTime(long stored) {
    return now + (timeOfDay < savedAt ? Math.min(0, stored - savedAt) : stored - timeOfDay);
  }

  private boolean isUnchanged(Name name) {
    for (Name at = changedZones.isEmpty() ? null : name; at != null; at = Names.parent(at)) {
      if (changedZones.contains(at)) {
        return false;
      }
    }
    return true;
  }
}
