package dev.catena.persist;

import dev.catena.cache.Delegation;
import dev.catena.cache.FactCodec;
import dev.catena.cache.FactKey;
import dev.catena.cache.NameServer;
import dev.catena.cache.PackedFact;
import dev.catena.cache.RecordSet;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.util.List;

/** Writes the entries of {@link CacheFormat}. The shared cache has its delegations in this form. */
public final class EntryWriter {
  private final DataOutputStream out;
  private final long offset;

  /** The offset turns a ticker reading into the time that is stored. */
  public EntryWriter(DataOutputStream out, long offset) {
    this.out = out;
    this.offset = offset;
  }

  public void delegation(Delegation delegation) throws IOException {
    out.write(delegation.zone().toWire());
    out.writeLong(delegation.lifetime().expiresAt() + offset);
    out.writeLong(delegation.lifetime().reuseUntil() + offset);
    servers(delegation.servers());
    servers(delegation.ownServers());
    out.writeChar(delegation.a6Glue().size());
    for (RecordSet set : delegation.a6Glue()) {
      fact(FactKey.of(set.question()), FactCodec.pack(set));
    }
  }

  private void servers(List<NameServer> servers) throws IOException {
    out.writeChar(servers.size());
    for (NameServer server : servers) {
      out.write(server.name().toWire());
      out.writeChar(server.glue().size());
      for (InetAddress address : server.glue()) {
        address(address);
      }
    }
  }

  void address(InetAddress address) throws IOException {
    out.writeByte(address.getAddress().length);
    out.write(address.getAddress());
  }

  void fact(FactKey key, byte[] packed) throws IOException {
    out.writeChar(key.octets().length);
    out.write(key.octets());
    out.writeInt(packed.length);
    out.write(PackedFact.expiringAt(packed, PackedFact.expiresAt(packed) + offset));
  }
}
