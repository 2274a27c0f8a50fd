package dev.catena.cache;

/**
 * The result of validating one fact.
 *
 * @param extendedError the RFC 8914 code that explains a bogus result
 * @param reason the same in words; empty unless bogus
 */
public record Verdict(Security security, int extendedError, String reason) {
  public static final Verdict UNCHECKED = new Verdict(Security.UNCHECKED, 0, "");
  public static final Verdict INSECURE = new Verdict(Security.INSECURE, 0, "");
  public static final Verdict SECURE = new Verdict(Security.SECURE, 0, "");

  public static Verdict bogus(int extendedError, String reason) {
    return new Verdict(Security.BOGUS, extendedError, reason);
  }
}
