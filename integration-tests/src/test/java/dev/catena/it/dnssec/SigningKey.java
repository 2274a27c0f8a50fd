package dev.catena.it.dnssec;

import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.xbill.DNS.DClass;
import org.xbill.DNS.DNSKEYRecord;
import org.xbill.DNS.DNSSEC;
import org.xbill.DNS.DSRecord;
import org.xbill.DNS.Name;
import org.xbill.DNS.RRSIGRecord;
import org.xbill.DNS.RRset;
import org.xbill.DNS.Record;

/** A zone's key pair. dnsjava does the signing, so Catena's own code has no part in it. */
record SigningKey(DNSKEYRecord record, PrivateKey secret) {
  static final int ZONE_AND_ENTRY = DNSKEYRecord.Flags.ZONE_KEY | DNSKEYRecord.Flags.SEP_KEY;

  /** Makes a short RSA key, which is the quickest to check, or else a P-256 one. */
  static SigningKey create(Name zone, boolean rsa) {
    try {
      KeyPairGenerator generator = KeyPairGenerator.getInstance(rsa ? "RSA" : "EC");
      generator.initialize(rsa ? 1024 : 256);
      KeyPair pair = generator.generateKeyPair();
      int algorithm = rsa ? DNSSEC.Algorithm.RSASHA256 : DNSSEC.Algorithm.ECDSAP256SHA256;
      return new SigningKey(
          new DNSKEYRecord(zone, DClass.IN, 3600, ZONE_AND_ENTRY, 3, algorithm, pair.getPublic()),
          pair.getPrivate());
    } catch (GeneralSecurityException | DNSSEC.DNSSECException e) {
      throw new AssertionError(e);
    }
  }

  SigningKey revoked() {
    int flags = ZONE_AND_ENTRY | DNSKEYRecord.Flags.REVOKE;
    return new SigningKey(
        new DNSKEYRecord(
            record.getName(), DClass.IN, 3600, flags, 3, record.getAlgorithm(), record.getKey()),
        secret);
  }

  DSRecord ds() {
    return new DSRecord(record.getName(), DClass.IN, 3600, DNSSEC.Digest.SHA256, record);
  }

  RRSIGRecord sign(List<Record> set, Instant until) {
    try {
      return DNSSEC.sign(
          new RRset(set), record, secret, Instant.now().minus(Duration.ofDays(1)), until);
    } catch (DNSSEC.DNSSECException e) {
      throw new AssertionError(e);
    }
  }
}
