package dev.catena.persist;

import dev.catena.cache.Delegation;
import dev.catena.cache.FactCodec;
import dev.catena.cache.FactKey;
import dev.catena.cache.Lifetime;
import dev.catena.cache.NameServer;
import dev.catena.cache.PackedFact;
import dev.catena.cache.Question;
import dev.catena.cache.RecordSet;
import dev.catena.cache.WireReader;
import dev.catena.wire.Addresses;
import dev.catena.wire.UncompressedReader;
import java.net.InetAddress;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.LongUnaryOperator;
import java.util.stream.Stream;
import org.xbill.DNS.Name;
import org.xbill.DNS.Type;

/**
 * Reads what {@link EntryWriter} wrote. Bad octets give an {@link IllegalArgumentException}, an
 * {@link IndexOutOfBoundsException} or a {@link BufferUnderflowException}.
 */
public final class EntryReader {
  private final WireReader wire = new UncompressedReader();
  private final FactCodec codec;
  private final LongUnaryOperator tickerTime;

  /** The function turns a stored time into a ticker reading. */
  public EntryReader(FactCodec codec, LongUnaryOperator tickerTime) {
    this.codec = codec;
    this.tickerTime = tickerTime;
  }

  public Delegation delegation(ByteBuffer in) {
    Name zone = wire.name(in);
    Lifetime lifetime =
        new Lifetime(
            tickerTime.applyAsLong(in.getLong()), tickerTime.applyAsLong(in.getLong()), false);
    List<NameServer> servers = servers(in);
    List<NameServer> own = servers(in);
    List<RecordSet> glue = new ArrayList<>();
    for (int i = in.getChar(); i > 0; i--) {
      if (!(codec.unpack(question(in), packed(in)) instanceof RecordSet set)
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

  static InetAddress address(ByteBuffer in) {
    int length = in.get();
    if (length != 4 && length != 16) {
      throw new IllegalArgumentException("a bad address");
    }
    return Addresses.of(octets(in, length));
  }

  Question question(ByteBuffer in) {
    return codec.questionOf(new FactKey(octets(in, in.getChar())));
  }

  byte[] packed(ByteBuffer in) {
    byte[] packed = octets(in, in.getInt());
    return PackedFact.expiringAt(packed, tickerTime.applyAsLong(PackedFact.expiresAt(packed)));
  }

  private static byte[] octets(ByteBuffer in, int length) {
    byte[] octets = new byte[Objects.checkIndex(length, in.remaining() + 1)];
    in.get(octets);
    return octets;
  }
}
