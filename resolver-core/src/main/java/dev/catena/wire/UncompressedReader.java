package dev.catena.wire;

import dev.catena.cache.WireReader;
import dev.catena.name.Levels;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.xbill.DNS.ARecord;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.Type;

/** Reads names and record data back from the caches' octets. */
public final class UncompressedReader implements WireReader {
  @Override
  public Name name(ByteBuffer in) {
    byte[] octets = new byte[Math.min(in.remaining(), Levels.MAX_NAME)];
    in.get(in.position(), octets);
    try {
      WireInput input = new WireInput(octets, false);
      Name name = input.name();
      in.position(in.position() + octets.length - input.remaining());
      return name;
    } catch (IOException e) {
      throw new IllegalArgumentException(e);
    }
  }

  @Override
  public Record record(Name owner, int type, long ttl, byte[] data) {
    if (type == Type.A && data.length == 4) {
      return new ARecord(owner, DClass.IN, ttl, data); // The commonest by far.
    }
    try {
      return new RecordReader(owner, type, DClass.IN, ttl).read(new WireInput(data, false));
    } catch (IOException e) {
      throw new IllegalArgumentException(e);
    }
  }
}
