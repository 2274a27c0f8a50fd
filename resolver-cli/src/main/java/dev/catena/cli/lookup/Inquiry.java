package dev.catena.cli.lookup;

import dev.catena.cache.Question;
import dev.catena.config.InputException;
import dev.catena.host.Family;
import dev.catena.name.Names;
import dev.catena.wire.Addresses;
import java.net.InetAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;
import org.xbill.DNS.Type;

/** One thing that {@code lookup} is asked for. */
public sealed interface Inquiry {
  /** A host's addresses. The name is kept as written too: a final dot turns the search list off. */
  record Host(String written, Name name, Family family) implements Inquiry {}

  /** The records of one type, exactly as they stand. */
  record Typed(String written, Question question) implements Inquiry {}

  /** An address's names. */
  record Reverse(InetAddress address) implements Inquiry {}

  /** Returns the name or address. */
  default String subject() {
    return switch (this) {
      case Host host -> Names.text(host.name());
      case Typed typed -> Names.text(typed.question().name());
      case Reverse reverse -> Addresses.text(reverse.address());
    };
  }

  /**
   * Reads {@code NAME [TYPE]} or {@code [-x] ADDRESS}, from the command line or a line of a file.
   *
   * @param type that of a name without one; null for the host's addresses
   * @param reverse whether only an address will do
   */
  record Reader(Family family, @Nullable Integer type, boolean reverse) {
    public Inquiry read(List<String> words) {
      if (words.size() > 1 && words.getFirst().equals("-x")) {
        return new Reader(family, type, true).read(words.subList(1, words.size()));
      }
      InetAddress address = Addresses.parse(words.getFirst());
      if (address == null && reverse) {
        throw new InputException("'" + words.getFirst() + "' is not an IPv4 or IPv6 address");
      }
      if (words.size() > 2) {
        throw new InputException("unexpected '" + words.get(2) + "' after the name and type");
      }
      Integer wanted = words.size() == 2 ? Integer.valueOf(typeOf(words.get(1))) : type;
      if (wanted != null && family != Family.BOTH) {
        throw new InputException("-4 and -6 choose among a host's addresses, and take no type");
      }
      if (address != null) {
        if (wanted != null && wanted != Type.PTR) {
          throw new InputException("an address has names, not " + Type.string(wanted) + " records");
        }
        return new Reverse(address);
      }
      String written = words.getFirst();
      Name name = nameOf(written);
      return wanted == null
          ? new Host(written, name, family)
          : new Typed(written, new Question(name, wanted));
    }

    public static int typeOf(String text) {
      int type = Type.value(text);
      if (type <= 0) {
        throw new InputException("'" + text + "' is not a record type such as A, MX or TYPE65");
      }
      if (!Type.isRR(type) && type != Type.ANY) {
        throw new InputException(Type.string(type) + " is not a type that a resolver can look up");
      }
      return type;
    }

    /** Refuses the slips that are legal in a name, and would end in a puzzling "no such name". */
    private static Name nameOf(String text) {
      for (char c : ":,\"'".toCharArray()) {
        int at = text.indexOf(c);
        if (at == 0 || (at > 0 && text.charAt(at - 1) != '\\')) {
          throw new InputException(
              "'"
                  + text
                  + "' is neither a name nor an address; in a name, write "
                  + c
                  + " as \\"
                  + c);
        }
      }
      return Names.parse(text);
    }
  }
}
