package dev.catena.wire;

import java.util.Map;
import org.xbill.DNS.Type;

/** The names of record types, with those that BIND knows and dnsjava may not. */
public final class Types {
  static final int DSYNC = 66;
  static final int HHIT = 67;
  static final int BRID = 68;
  static final int RESINFO = 261;
  static final int WALLET = 262;

  private static final Map<Integer, String> NAMES =
      Map.of(DSYNC, "DSYNC", HHIT, "HHIT", BRID, "BRID", RESINFO, "RESINFO", WALLET, "WALLET");

  private Types() {}

  /** Returns the number for a name in any case, or for {@code TYPE65}; else -1. */
  public static int value(String text) {
    int type = Type.value(text);
    if (type < 0) {
      for (Map.Entry<Integer, String> each : NAMES.entrySet()) {
        if (each.getValue().equalsIgnoreCase(text)) {
          return each.getKey();
        }
      }
    }
    return type;
  }

  public static String text(int type) {
    return NAMES.getOrDefault(type, Type.string(type));
  }
}
