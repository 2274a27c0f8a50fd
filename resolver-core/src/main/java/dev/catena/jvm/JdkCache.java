package dev.catena.jvm;

import java.security.Security;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The cache that InetAddress keeps above any resolver. The JDK reads its properties once, when its
 * first lookup returns, so during that lookup they are final and can still be changed.
 */
public final class JdkCache {
  public static final String TTL = "ttl";
  public static final String NEGATIVE_TTL = "negative.ttl";
  public static final String STALE_TTL = "stale.ttl";

  private static final String SECURITY_PREFIX = "networkaddress.cache.";
  private static final String SYSTEM_PREFIX = "sun.net.inetaddr.";

  /** What the JDK's java.security file says, which cannot be told from a user's saying the same. */
  private static final Integer SHIPPED_NEGATIVE_TTL = 10;

  private JdkCache() {}

  /** Returns the seconds of each of the three properties that is set, as the JDK reads them. */
  public static Map<String, Integer> read() {
    Map<String, Integer> seconds = new HashMap<>();
    for (String key : new String[] {TTL, NEGATIVE_TTL, STALE_TTL}) {
      Integer value = number(Security.getProperty(SECURITY_PREFIX + key), Integer::valueOf);
      if (value == null) {
        value = number(System.getProperty(SYSTEM_PREFIX + key), Integer::decode);
      }
      if (value != null) {
        seconds.put(key, value);
      }
    }
    seconds.putIfAbsent(NEGATIVE_TTL, 0);
    return Map.copyOf(seconds);
  }

  /**
   * Lets TTLs decide, unless the user has. The negative cache would also give one thread's
   * interrupt to all others for ten seconds.
   */
  public static void turnOff(Map<String, Integer> seconds) {
    if (!seconds.containsKey(TTL)) {
      Security.setProperty(SECURITY_PREFIX + TTL, "0");
    }
    if (SHIPPED_NEGATIVE_TTL.equals(seconds.get(NEGATIVE_TTL))) {
      Security.setProperty(SECURITY_PREFIX + NEGATIVE_TTL, "0");
    }
  }

  private static @Nullable Integer number(@Nullable String text, Function<String, Integer> parser) {
    try {
      return text == null ? null : parser.apply(text);
    } catch (NumberFormatException ignoredByTheJdkToo) {
      return null;
    }
  }
}
