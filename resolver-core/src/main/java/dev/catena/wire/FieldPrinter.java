package dev.catena.wire;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.stream.Collectors.joining;

import dev.catena.name.Escapes;
import dev.catena.name.Names;
import java.io.IOException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.IntStream;

/** Prints a record's data field by field, as BIND does. */
final class FieldPrinter {
  private final WireInput in;
  private final StringJoiner text = new StringJoiner(" ");

  FieldPrinter(byte[] data) {
    in = new WireInput(data, false);
  }

  String print(List<Field> fields) throws IOException {
    for (Field field : fields) {
      text.add(print(field));
    }
    return text.toString().strip();
  }

  private String print(Field field) throws IOException {
    return switch (field) {
      case U8, ALGORITHM, DIGEST_TYPE, KEY_PROTOCOL, IP_PROTOCOL -> Integer.toString(in.u8());
      case U16, KEY_FLAGS, CERTIFICATE_TYPE -> Integer.toString(in.u16());
      case U32, TTL, TIME -> Long.toString(in.u32());
      case NAME -> Names.text(in.name());
      case IPV4 -> Addresses.text(Addresses.of(in.octets(4)));
      case STRING -> Escapes.characterString(in.octets(in.u8()));
      case TAG -> new String(in.octets(in.u8()), US_ASCII);
      case STRINGS -> strings();
      case LONG_STRING -> Escapes.characterString(in.octets(in.remaining()));
      case HEX -> HexFormat.of().withUpperCase().formatHex(in.octets(in.remaining()));
      case BASE64 -> Base64.getEncoder().encodeToString(in.octets(in.remaining()));
      case BASE64_OR_DASH -> in.remaining() == 0 ? "-" : print(Field.BASE64);
      case TYPE -> Types.text(in.u16());
      case TYPES -> types();
      case EUI48 -> HexFormat.ofDelimiter("-").formatHex(in.octets(6));
      case EUI64 -> HexFormat.ofDelimiter("-").formatHex(in.octets(8));
      case LOCATOR -> "%x:%x:%x:%x".formatted(in.u16(), in.u16(), in.u16(), in.u16());
      case ATM_ADDRESS ->
          in.u8() == 1
              ? "+" + new String(in.octets(in.remaining()), US_ASCII)
              : HexFormat.of().formatHex(in.octets(in.remaining()));
      case RELAY -> relay(in.u8());
      case SCHEME -> scheme(in.u8());
      case LOCATION -> LocationText.print(in);
      case PORTS ->
          setBits(in.octets(in.remaining())).mapToObj(Integer::toString).collect(joining(" "));
      case SALT, HASH -> throw new IOException("only dnsjava prints this type");
    };
  }

  private String strings() throws IOException {
    StringJoiner strings = new StringJoiner(" ");
    do {
      strings.add(print(Field.STRING));
    } while (in.remaining() > 0);
    return strings.toString();
  }

  private String types() throws IOException {
    StringJoiner types = new StringJoiner(" ");
    while (in.remaining() > 0) {
      int window = in.u8();
      setBits(in.octets(in.u8())).forEach(bit -> types.add(Types.text(256 * window + bit)));
    }
    return types.toString();
  }

  private static IntStream setBits(byte[] bits) {
    return IntStream.range(0, 8 * bits.length)
        .filter(bit -> (bits[bit / 8] & (0x80 >> (bit % 8))) != 0);
  }

  private String relay(int first) throws IOException {
    int kind = first & 0x7f;
    String relay =
        switch (kind) {
          case 1 -> print(Field.IPV4);
          case 2 -> Addresses.text(Addresses.of(in.octets(16)));
          case 3 -> print(Field.NAME);
          default -> ".";
        };
    return (first >> 7) + " " + kind + " " + relay;
  }

  private static String scheme(int number) {
    return number == 1 ? "NOTIFY" : Integer.toString(number);
  }
}
