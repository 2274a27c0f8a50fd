package dev.catena.wire;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The text of a LOC record (RFC 1876, 3). dnsjava wants minutes and seconds, and loses the sign of
 * an altitude just below zero.
 */
final class LocationText {
  private static final String ANGLE = "(\\d{1,3})(?: (\\d{1,2})(?: (\\d{1,2}(?:\\.\\d*)?))?)? ";
  private static final String METRES = " (\\d{1,9}(?:\\.\\d*)?)m?";
  private static final Pattern LOCATION =
      Pattern.compile(
          ("(?i)" + ANGLE + "([NS]) " + ANGLE + "([EW]) ([-+]?\\d{1,9}(?:\\.\\d*)?)m?")
              + ("(?:" + METRES + ")?").repeat(3));
  private static final long EQUATOR = 1L << 31;
  private static final long SEA_LEVEL = 10_000_000;

  private LocationText() {}

  static byte[] parse(String text) throws IOException {
    Matcher parts = LOCATION.matcher(text);
    if (!parts.matches()) {
      throw new IOException(
          "expected DEG [MIN [SEC]] N|S DEG [MIN [SEC]] E|W ALTITUDE [SIZE [HP [VP]]]");
    }
    long altitude = SEA_LEVEL + scaled(parts.group(9), 2);
    if (altitude < 0 || altitude > 0xffff_ffffL) {
      throw new IOException("the altitude is out of range");
    }
    return ByteBuffer.allocate(16)
        .put((byte) 0)
        .put(size(Objects.requireNonNullElse(parts.group(10), "1")))
        .put(size(Objects.requireNonNullElse(parts.group(11), "10000")))
        .put(size(Objects.requireNonNullElse(parts.group(12), "10")))
        .putInt(angle(parts, 1, 90))
        .putInt(angle(parts, 5, 180))
        .putInt((int) altitude)
        .array();
  }

  static String print(WireInput in) throws IOException {
    in.u8(); // The version.
    String sizes = sizeText(in.u8()) + sizeText(in.u8()) + sizeText(in.u8());
    String position = angleText(in.u32(), "N ", "S ") + angleText(in.u32(), "E ", "W ");
    return position + BigDecimal.valueOf(in.u32() - SEA_LEVEL, 2).toPlainString() + "m" + sizes;
  }

  private static long scaled(@Nullable String decimal, int places) {
    return decimal == null ? 0 : new BigDecimal(decimal).movePointRight(places).longValue();
  }

  /** Returns thousandths of a second from the equator or the prime meridian. */
  private static int angle(Matcher parts, int first, int mostDegrees) throws IOException {
    long minutes = scaled(parts.group(first + 1), 0);
    long seconds = scaled(parts.group(first + 2), 3);
    long angle = (scaled(parts.group(first), 0) * 60 + minutes) * 60_000 + seconds;
    if (minutes >= 60 || seconds >= 60_000 || angle > mostDegrees * 3_600_000L) {
      throw new IOException("an angle is out of range");
    }
    return (int) (parts.group(first + 3).matches("[NnEe]") ? EQUATOR + angle : EQUATOR - angle);
  }

  /** Returns centimetres as one digit and a power of ten. */
  private static byte size(String metres) throws IOException {
    String digits = Long.toString(scaled(metres, 2));
    if (digits.length() > 10) {
      throw new IOException("a size is over 90000000m");
    }
    return (byte) ((digits.charAt(0) - '0') << 4 | (digits.length() - 1));
  }

  private static String angleText(long value, String ahead, String behind) {
    long angle = Math.abs(value - EQUATOR);
    return (angle / 3_600_000 + " " + angle / 60_000 % 60 + " ")
        + BigDecimal.valueOf(angle % 60_000, 3).toPlainString()
        + (" " + (value < EQUATOR ? behind : ahead));
  }

  private static String sizeText(int size) {
    return " " + BigDecimal.valueOf(size >> 4, 2 - (size & 0xf)).toPlainString() + "m";
  }
}
