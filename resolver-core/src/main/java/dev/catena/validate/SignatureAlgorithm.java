package dev.catena.validate;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.KeySpec;
import java.security.spec.RSAPublicKeySpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.DNSSEC;

/** The DNSSEC algorithms that we validate (RFC 8624, section 3.1), in the JDK's terms. */
enum SignatureAlgorithm {
  RSA_SHA1("SHA1withRSA", "RSA", ""),
  RSA_SHA256("SHA256withRSA", "RSA", ""),
  RSA_SHA512("SHA512withRSA", "RSA", ""),
  ECDSA_P256(
      "SHA256withECDSAinP1363Format",
      "EC",
      "3059301306072a8648ce3d020106082a8648ce3d03010703420004"),
  ECDSA_P384(
      "SHA384withECDSAinP1363Format", "EC", "3076301006072a8648ce3d020106052b8104002203620004"),
  ED25519("Ed25519", "Ed25519", "302a300506032b6570032100"),
  ED448("Ed448", "Ed448", "3043300506032b6571033a00");

  /** RFC 3110, section 2. */
  private static final int LONGEST_MODULUS_BITS = 4096;

  /** Real keys need 33 bits at most, and a long exponent makes every check slow. */
  private static final int LONGEST_EXPONENT_OCTETS = 8;

  final String signatureName;
  final String keyName;

  /** What precedes the octets of a DNSKEY record in an X.509 public key, in hexadecimal. */
  private final String x509Prefix;

  SignatureAlgorithm(String signatureName, String keyName, String x509Prefix) {
    this.signatureName = signatureName;
    this.keyName = keyName;
    this.x509Prefix = x509Prefix;
  }

  /** Returns the algorithm with this number, or null if we do not support it. */
  static @Nullable SignatureAlgorithm of(int number) {
    return switch (number) {
      case DNSSEC.Algorithm.RSASHA1, DNSSEC.Algorithm.RSA_NSEC3_SHA1 -> RSA_SHA1;
      case DNSSEC.Algorithm.RSASHA256 -> RSA_SHA256;
      case DNSSEC.Algorithm.RSASHA512 -> RSA_SHA512;
      case DNSSEC.Algorithm.ECDSAP256SHA256 -> ECDSA_P256;
      case DNSSEC.Algorithm.ECDSAP384SHA384 -> ECDSA_P384;
      case DNSSEC.Algorithm.ED25519 -> ED25519;
      case DNSSEC.Algorithm.ED448 -> ED448;
      default -> null;
    };
  }

  /** Reads the key in a DNSKEY record (RFC 3110, 6605 and 8080). */
  KeySpec keySpec(byte[] key) throws InvalidKeySpecException {
    if (x509Prefix.isEmpty()) {
      return rsaKeySpec(key);
    }
    byte[] prefix = HexFormat.of().parseHex(x509Prefix);
    if (prefix.length + key.length != 2 + prefix[1]) { // The length in the outer SEQUENCE.
      throw new InvalidKeySpecException("a key of the wrong length");
    }
    return new X509EncodedKeySpec(ByteBuffer.allocate(2 + prefix[1]).put(prefix).put(key).array());
  }

  private static KeySpec rsaKeySpec(byte[] key) throws InvalidKeySpecException {
    int exponentLength = key.length == 0 ? 0 : key[0];
    int modulusAt = 1 + exponentLength;
    if (exponentLength <= 0
        || exponentLength > LONGEST_EXPONENT_OCTETS
        || modulusAt >= key.length) {
      throw new InvalidKeySpecException("a bad RSA exponent");
    }
    BigInteger modulus = new BigInteger(1, key, modulusAt, key.length - modulusAt);
    if (modulus.bitLength() > LONGEST_MODULUS_BITS) {
      throw new InvalidKeySpecException("an RSA key of over 4,096 bits");
    }
    return new RSAPublicKeySpec(modulus, new BigInteger(1, key, 1, exponentLength));
  }
}
