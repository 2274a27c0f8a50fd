package dev.catena.wire;

import dev.catena.config.InputException;
import dev.catena.name.Escapes;
import dev.catena.name.Names;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import org.xbill.DNS.AAAARecord;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.Tokenizer;
import org.xbill.DNS.Type;

/**
 * Reads the data of records in a zone file.
 *
 * @param origin what relative names are relative to
 * @param chainedAaaa whether AAAA records in the form of August 1998 are allowed
 */
public record RecordText(Name origin, boolean chainedAaaa) {
  private static final int MAX_DATA = 65_535;

  /**
   * A record that was read.
   *
   * @param prefixBitsSet whether its address had bits set within the prefix length, now cleared
   */
  public record Parsed(Record record, boolean prefixBitsSet) {}

  /**
   * Reads one record of class IN, or throws an {@link InputException}.
   *
   * @param fields the words after the type, with their quotes and escapes
   */
  public Parsed parse(Name owner, int type, long ttl, List<String> fields) {
    try {
      if (fields.isEmpty() && type != Type.APL) {
        throw new IOException("it is missing");
      }
      if (!fields.isEmpty() && fields.getFirst().equals("\\#")) {
        return generic(owner, type, ttl, fields);
      }
      return switch (type) {
        case Type.A6 -> a6(owner, ttl, fields);
        case Type.AAAA -> aaaa(owner, ttl, fields);
        default ->
            new Parsed(
                ordinary(owner, type, ttl, DnssecText.withAlgorithmNumber(type, fields)), false);
      };
    } catch (InputException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw new InputException(
          "bad %s data %s: %s"
              .formatted(Type.string(type), Escapes.quote(String.join(" ", fields)), cause(e)),
          e);
    }
  }

  /** Returns dnsjava's message without its position, and in plainer words where it is obscure. */
  private static String cause(Exception e) {
    String message = e.getMessage() == null ? "it is malformed" : e.getMessage();
    return Escapes.ascii(message)
        .replaceFirst("^<none>:\\d+: ", "")
        .replace("invalid unknown RR encoding", "write this type as \\# LENGTH HEX")
        .replace("invalid string", "a string is over 255 octets, or has a bad escape");
  }

  private Parsed a6(Name owner, long ttl, List<String> fields) throws IOException {
    int length = prefixLength(fields.getFirst());
    boolean noAddress = length == 128 && fields.size() == 2 && !fields.get(1).contains(":");
    if (!noAddress && fields.size() != (length == 0 ? 2 : 3)) {
      throw new IOException(
          length == 0 ? "length 0 takes an address and no name" : "expected LENGTH ADDRESS NAME");
    }
    byte[] address = noAddress ? new byte[16] : address(fields.get(1));
    A6 link = A6.of(length, address, length == 0 ? null : name(fields.getLast()));
    return new Parsed(link.toRecord(owner, ttl), differs(link, address));
  }

  private Parsed aaaa(Name owner, long ttl, List<String> fields) throws IOException {
    byte[] address = address(fields.getFirst());
    int length = 0;
    if (fields.size() > 1) {
      length = prefixLength(fields.get(1));
      requireChainedAaaa();
      if (fields.size() != (length == 0 ? 2 : 3)) {
        throw new IOException(length == 0 ? "length 0 takes no name" : "expected a prefix name");
      }
    }
    if (length == 0) {
      return new Parsed(new AAAARecord(owner, DClass.IN, ttl, address), false);
    }
    Name prefixName = name(fields.get(2));
    A6 link = A6.of(length, address, prefixName);
    byte[] suffix = Addresses.of(link.high(), link.low()).getAddress();
    return new Parsed(
        new ChainedAaaaRecord(owner, ttl, suffix, length, prefixName), differs(link, address));
  }

  private void requireChainedAaaa() throws IOException {
    if (!chainedAaaa) {
      throw new IOException("a chained AAAA record needs --chained-aaaa");
    }
  }

  private static boolean differs(A6 link, byte[] address) {
    ByteBuffer written = ByteBuffer.wrap(address);
    return written.getLong(0) != link.high() || written.getLong(8) != link.low();
  }

  private static int prefixLength(String text) throws IOException {
    if (!text.matches("[0-9]{1,3}") || Integer.parseInt(text) > 128) {
      throw new IOException("expected a prefix length of 0 to 128");
    }
    return Integer.parseInt(text);
  }

  private static byte[] address(String text) throws IOException {
    InetAddress address = Escapes.isPrintable(text) ? Addresses.parse(text) : null;
    if (!(address instanceof Inet6Address)) {
      throw new IOException("expected an IPv6 address");
    }
    return address.getAddress();
  }

  private Name name(String text) throws IOException {
    if (text.startsWith("\"")) {
      throw new IOException("a name takes no quotes");
    }
    return Names.parse(text, origin);
  }

  /** RFC 3597, 5. */
  private Parsed generic(Name owner, int type, long ttl, List<String> fields) throws IOException {
    if (fields.size() < 2 || !fields.get(1).matches("[0-9]{1,5}")) {
      throw new IOException("expected \\# LENGTH HEX");
    }
    byte[] data = HexFormat.of().parseHex(String.join("", fields.subList(2, fields.size())));
    if (data.length != Integer.parseInt(fields.get(1)) || data.length > MAX_DATA) {
      throw new IOException("it has " + data.length + " octets");
    }
    if (type == Type.AAAA && data.length > 16) {
      requireChainedAaaa();
    }
    Record record = new RecordReader(owner, type, DClass.IN, ttl).read(new WireInput(data, false));
    if (type != Type.A6) {
      return new Parsed(record, false);
    }
    Record cleared = A6.of(record).toRecord(owner, ttl);
    return new Parsed(cleared, !cleared.equals(record));
  }

  private Record ordinary(Name owner, int type, long ttl, List<String> fields) throws IOException {
    for (String field : fields) {
      // This also catches typographic quotes, which would otherwise become part of a string.
      if (!field.startsWith("\"") && !Escapes.isPrintable(field)) {
        throw new IOException("not ASCII; write a name in its xn-- form, and a string in \"...\"");
      }
    }
    // dnsjava would encode the octets of a non-ASCII string as UTF-8 a second time.
    try (Tokenizer text =
        new Tokenizer(Escapes.ascii(String.join(" ", fields))) {
          @Override
          public Name getName(Name relativeTo) throws IOException {
            return name(getIdentifier());
          }
        }) {
      byte[] data =
          type == Type.DS
              ? DnssecText.delegationSigner(text)
              : Records.data(Record.fromString(owner, type, DClass.IN, ttl, text, origin));
      // Reading it from the wire form proves that it can be sent, cached and copied.
      return new RecordReader(owner, type, DClass.IN, ttl).read(new WireInput(data, false));
    }
  }
}
