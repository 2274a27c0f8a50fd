package dev.catena.wire;

import java.util.List;
import org.xbill.DNS.Type;

/** One part of a record's data, with its own text form. */
enum Field {
  U8,
  U16,
  U32,
  NAME,
  IPV4,
  STRING,
  /** A string that is printed without quotes. */
  TAG,
  /** One or more strings, to the end. */
  STRINGS,
  /** One string of any length, to the end. */
  LONG_STRING,
  /** To the end, in any number of words. */
  HEX,
  /** To the end, in any number of words. */
  BASE64,
  /** The same, with a dash for no data. */
  BASE64_OR_DASH,
  TYPE,
  /** The bit map of RFC 4034, 4.1.2. */
  TYPES,
  TTL,
  TIME,
  ALGORITHM,
  DIGEST_TYPE,
  KEY_FLAGS,
  KEY_PROTOCOL,
  /** Counted hex, with a dash for none. */
  SALT,
  /** Counted base32hex. */
  HASH,
  EUI48,
  EUI64,
  /** Four groups of hex (RFC 6742, 2.1.2). */
  LOCATOR,
  /** An address in E.164 or AESA form. */
  ATM_ADDRESS,
  /** The discovery bit, the kind of relay and the relay (RFC 8777, 4.3.1). */
  RELAY,
  /** NOTIFY or a number (RFC 9859, 2.2). */
  SCHEME,
  CERTIFICATE_TYPE,
  IP_PROTOCOL,
  /** The bit map of RFC 1035, 3.4.2. */
  PORTS,
  LOCATION;

  /**
   * Returns the fields of a type, or none if its text is left to dnsjava. Here are the types that
   * dnsjava lacks or reads less of than BIND, and those that large zones are made of, since it
   * reads text slowly.
   */
  static List<Field> of(int type) {
    return switch (type) {
      case Type.A -> List.of(IPV4);
      case Type.NS, Type.CNAME, Type.DNAME, Type.PTR -> List.of(NAME);
      case Type.MX, Type.LP -> List.of(U16, NAME);
      case Type.SRV -> List.of(U16, U16, U16, NAME);
      case Type.TXT, Type.SPF, Type.NINFO, Type.AVC, Types.RESINFO, Types.WALLET ->
          List.of(STRINGS);
      case Type.DS, Type.CDS, Type.DLV, Type.TA -> List.of(U16, ALGORITHM, DIGEST_TYPE, HEX);
      case Type.DNSKEY, Type.CDNSKEY, Type.KEY, Type.RKEY ->
          List.of(KEY_FLAGS, KEY_PROTOCOL, ALGORITHM, BASE64);
      case Type.RRSIG, Type.SIG -> List.of(TYPE, ALGORITHM, U8, TTL, TIME, TIME, U16, NAME, BASE64);
      case Type.NSEC -> List.of(NAME, TYPES);
      case Type.NSEC3 -> List.of(U8, U8, U16, SALT, HASH, TYPES);
      case Type.CSYNC -> List.of(U32, U16, TYPES);
      case Types.DSYNC -> List.of(TYPE, SCHEME, U16, NAME);
      case Type.EID, Type.NIMLOC -> List.of(HEX);
      case Type.ATMA -> List.of(ATM_ADDRESS);
      case Type.SINK -> List.of(U8, U8, U8, BASE64);
      case Type.TALINK -> List.of(NAME, NAME);
      case Types.HHIT, Types.BRID -> List.of(BASE64);
      case Type.NID, Type.L64 -> List.of(U16, LOCATOR);
      case Type.L32 -> List.of(U16, IPV4);
      case Type.EUI48 -> List.of(EUI48);
      case Type.EUI64 -> List.of(EUI64);
      case Type.DOA -> List.of(U32, U32, U8, STRING, BASE64_OR_DASH);
      case Type.AMTRELAY -> List.of(U8, RELAY);
      case Type.CERT -> List.of(CERTIFICATE_TYPE, U16, ALGORITHM, BASE64);
      case Type.CAA -> List.of(U8, TAG, LONG_STRING);
      case Type.WKS -> List.of(IPV4, IP_PROTOCOL, PORTS);
      case Type.LOC -> List.of(LOCATION);
      default -> List.of();
    };
  }
}
