package dev.catena.name;

import java.util.HexFormat;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;

/** The four ways to write an IPv6 address as a name. */
public enum ReverseSpelling {
  ARPA_NIBBLES,
  INT_NIBBLES,
  ARPA_BITSTRING,
  INT_BITSTRING;

  private static final Name IP6_ARPA = Name.fromConstantString("ip6.arpa.");
  private static final Name IP6_INT = Name.fromConstantString("ip6.int.");

  public boolean isBitString() {
    return this == ARPA_BITSTRING || this == INT_BITSTRING;
  }

  /** Returns ip6.arpa or ip6.int. */
  public Name tree() {
    return this == ARPA_NIBBLES || this == ARPA_BITSTRING ? IP6_ARPA : IP6_INT;
  }

  /** Returns the name of the 16 octets of an address. */
  public Name nameOf(byte[] address) {
    String hex = HexFormat.of().formatHex(address);
    if (isBitString()) {
      return Names.parse("\\[x" + hex + "]", tree());
    }
    StringJoiner nibbles = new StringJoiner(".");
    for (int i = hex.length() - 1; i >= 0; i--) {
      nibbles.add(hex.substring(i, i + 1));
    }
    return Names.parse(nibbles.toString(), tree());
  }

  /** Returns the address that a name spells in nibbles under ip6.arpa, or null if it is not one. */
  public static byte @Nullable [] addressOf(Name name) {
    if (name.labels() != 35 || !Names.isBelow(name, IP6_ARPA)) {
      return null;
    }
    byte[] address = new byte[16];
    for (int i = 0; i < 32; i++) {
      byte[] label = name.getLabel(31 - i);
      int nibble = label[0] == 1 ? Character.digit(label[1], 16) : -1;
      if (nibble < 0) {
        return null;
      }
      address[i / 2] |= (byte) (i % 2 == 0 ? nibble << 4 : nibble);
    }
    return address;
  }
}
