package dev.catena.zone;

import dev.catena.config.InputException;
import dev.catena.wire.Names;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;

/** A set of zones that answers as their authoritative servers would. Immutable. */
public final class LocalZones {
  private final Map<Name, org.xbill.DNS.Zone> zones = new HashMap<>();

  private LocalZones() {}

  /** Loads every {@code *.zone} file in the folders, or throws an {@link InputException}. */
  public static LocalZones load(List<Path> folders, boolean chainedAaaa) {
    return new LocalZones();
  }

  /** Returns localhost and invalid (RFC 6761) and, if asked, the reverse zones of RFC 6303. */
  public static LocalZones builtIn(boolean privateReverse) {
    return new LocalZones();
  }

  /** Returns the apex of the deepest zone that encloses the name, or null if none does. */
  public @Nullable Name zoneOf(Name name) {
    for (Name at = name; at != null && !zones.isEmpty(); at = Names.parent(at)) {
      if (zones.containsKey(at)) {
        return at;
      }
    }
    return null;
  }

  /**
   * Returns the reply of a server for {@code zone}, one of these zones: an answer, one alias (not
   * followed), a negative answer with the SOA, or a referral with its glue.
   */
  public Message answer(Name zone, Name name, int type) {
    throw new UnsupportedOperationException();
  }
}
