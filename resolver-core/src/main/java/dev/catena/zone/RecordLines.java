package dev.catena.zone;

import dev.catena.config.InputException;
import dev.catena.config.Notices;
import dev.catena.name.Escapes;
import dev.catena.wire.RecordText;
import dev.catena.wire.Types;
import dev.catena.zone.ZoneFile.Entry;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.DClass;
import org.xbill.DNS.TTL;
import org.xbill.DNS.Type;

/** Reads what follows the owners of one zone, and keeps the TTLs that later records inherit. */
final class RecordLines {
  private static final long NO_TTL = -1;
  private static final long HINT_TTL = 3600;

  private final boolean ofZone;
  private final Notices notices;
  private long defaultTtl = NO_TTL;
  private long previousTtl;

  /**
   * Starts with no TTL known.
   *
   * @param ofZone false for loose records, which need no TTL, and of which none may be passed over
   */
  RecordLines(boolean ofZone, Notices notices) {
    this.ofZone = ofZone;
    this.notices = notices;
    previousTtl = ofZone ? NO_TTL : HINT_TTL;
  }

  void setDefaultTtl(String word, Path file, int line) {
    defaultTtl = ttl(word, file, line);
  }

  /** Reads {@code [TTL] [CLASS] TYPE DATA}. Returns null for a line that holds no DNS record. */
  @Nullable Entry read(byte[] owner, List<String> words, RecordText scope, Path file, int line) {
    long ttl = NO_TTL;
    boolean hasClass = false;
    int at = 0;
    for (; at < words.size(); at++) {
      String word = words.get(at);
      if (ttl == NO_TTL && Character.isDigit(word.charAt(0))) {
        ttl = ttl(word, file, line);
        previousTtl = ttl;
      } else if (!hasClass && DClass.value(word) >= 0) {
        if (DClass.value(word) != DClass.IN) {
          throw new InputException("expected class IN, not " + Escapes.quote(word));
        }
        hasClass = true;
      } else if (!isWindowsAge(word)) {
        break;
      }
    }
    ZoneParser.expect(at < words.size(), "a record type");
    String name = words.get(at);
    if (ofZone && (name.equalsIgnoreCase("WINS") || name.equalsIgnoreCase("WINSR"))) {
      notices.warn(
          file, line, "a " + name + " line is a setting of a Windows server, and is skipped");
      return null;
    }
    int type = Types.value(name);
    // RFC 6895, 3.1: 128 to 255 are for questions and meta-records.
    if (type <= 0 || type == Type.OPT || (type >= 128 && type <= 255)) {
      throw new InputException(Escapes.quote(name) + " is not a type of record for a zone");
    }
    RecordText.Data data = scope.parse(type, words.subList(at + 1, words.size()));
    if (ttl == NO_TTL) {
      ttl = defaultTtl == NO_TTL ? previousTtl : defaultTtl;
    }
    if (ttl == NO_TTL) {
      if (type != Type.SOA) {
        throw new InputException(
            "the record has no TTL, and no $TTL or SOA record comes before it");
      }
      // Before RFC 2308, the last field of the SOA record was the default TTL.
      int minimum = ByteBuffer.wrap(data.octets).getInt(data.octets.length - 4);
      defaultTtl = Math.min(Integer.toUnsignedLong(minimum), TTL.MAX_VALUE);
      ttl = defaultTtl;
    }
    return new Entry(owner, type, ttl, data, file, line);
  }

  /** The time stamp by which a Windows server finds stale records. */
  private static boolean isWindowsAge(String word) {
    return word.charAt(0) == '[' && word.matches("(?i)\\[AG(E|ING):[0-9]+]");
  }

  private long ttl(String word, Path file, int line) {
    long ttl;
    try {
      // A long run of digits would overflow in dnsjava.
      boolean huge = word.length() > 10 && (word.length() > 20 || word.matches(".*\\d{11}.*"));
      ttl = huge ? Long.MAX_VALUE : TTL.parse(word, false);
    } catch (NumberFormatException e) {
      throw new InputException("bad TTL " + Escapes.quote(word) + ": write 3600 or 1h30m", e);
    }
    if (ttl <= TTL.MAX_VALUE) {
      return ttl;
    }
    String cause = "the TTL " + Escapes.quote(word) + " is over " + TTL.MAX_VALUE;
    if (!ofZone || ttl > 0xffff_ffffL) {
      throw new InputException(cause);
    }
    notices.warn(file, line, cause + ", and counts as 0"); // RFC 2181, 8.
    return 0;
  }
}
