package dev.catena;

import dev.catena.LookupException.Reason;
import dev.catena.cache.Lifetime;
import dev.catena.cache.Store;
import dev.catena.config.InputException;
import dev.catena.engine.Engine;
import dev.catena.engine.EngineSettings;
import dev.catena.lookup.Statistics.Outcome;
import dev.catena.system.SystemFiles;
import dev.catena.wire.Addresses;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.net.spi.InetAddressResolver;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Catena as the JDK wants a resolver, with the JDK's own for what the DNS cannot know.
 *
 * <p>The JDK lets one thread at a time look up a name, and its own cache is off. If nothing were
 * remembered here, each of a hundred waiting threads would sit out a slow lookup in turn. So the
 * slow outcomes that Catena does not cache are held briefly: timeouts, incomplete sets, and
 * whatever the JDK's resolver said.
 */
final class InetAddressView implements InetAddressResolver {
  // The first two are the JDK's own defaults.
  private static final long JDK_FOUND_SECONDS = 30;
  private static final long JDK_UNKNOWN_SECONDS = 10;
  private static final long TIMEOUT_SECONDS = 2;
  private static final long HELD_BYTES = 256 * 1024;

  private record Key(String name, AddressFamily family, boolean fromJdk) {}

  /** Addresses, or else none and perhaps why. */
  private record Held(List<InetAddress> addresses, @Nullable LookupException failure, long until) {}

  private final Catena catena;
  private final Engine engine;
  private final InetAddressResolver jdk;
  private final String ownName;
  private final Set<String> upstreamNames;
  private final boolean sameServersAsJdk;
  private final Store<Key, Held> held;

  InetAddressView(Catena catena, Engine engine, InetAddressResolver jdk, String ownName) {
    this.catena = catena;
    this.engine = engine;
    this.jdk = jdk;
    this.ownName = ownName;
    upstreamNames = Set.copyOf(EngineSettings.forwardHostNames(engine.settings()));
    sameServersAsJdk =
        EngineSettings.usesSystemServers(engine.settings())
            && !engine.settings().get(EngineSettings.DNSSEC);
    held =
        new Store<>(
            "provider",
            HELD_BYTES,
            engine.caches().policy().ticker(),
            (key, value) ->
                key.name().length()
                    + 200 * (1 + value.addresses().size())
                    + (value.failure() == null ? 0 : 2000),
            Held::until);
  }

  @Override
  public Stream<InetAddress> lookupByName(String name, LookupPolicy policy)
      throws UnknownHostException {
    // The address of an upstream cannot come from that upstream.
    if (catena.isClosed() || (!upstreamNames.isEmpty() && upstreamNames.contains(plain(name)))) {
      return jdk.lookupByName(name, policy);
    }
    int wishes = policy.characteristics();
    Stream<InetAddress> addresses = find(name, policy).stream();
    if ((wishes & (LookupPolicy.IPV4_FIRST | LookupPolicy.IPV6_FIRST)) == 0) {
      return addresses;
    }
    boolean ipv4First = (wishes & LookupPolicy.IPV4_FIRST) != 0;
    return addresses.sorted(
        Comparator.comparing(address -> address instanceof Inet4Address != ipv4First));
  }

  @Override
  public String lookupByAddress(byte[] octets) throws UnknownHostException {
    InetAddress address = Addresses.of(octets);
    if (catena.isClosed()) {
      return jdk.lookupByAddress(octets);
    }
    try {
      return catena.reverse(address).names().getFirst();
    } catch (LookupException e) {
      if (isUnknown(e) && hasOtherServices()) {
        return jdk.lookupByAddress(octets);
      }
      throw e;
    }
  }

  private List<InetAddress> find(String name, LookupPolicy policy) throws UnknownHostException {
    // Multicast DNS has names of two labels (RFC 6762, 3). Longer ones, such as those of a
    // Kubernetes cluster, are nearly always in the DNS.
    boolean multicast = isLocal(name) && plain(name).chars().filter(c -> c == '.').count() == 1;
    List<InetAddress> found =
        multicast && !isListed(name, policy) ? askJdk(name, policy) : List.of();
    if (!found.isEmpty()) {
      return found;
    }
    UnknownHostException failure;
    boolean jdkMayKnow;
    try {
      return askCatena(name, familyOf(policy));
    } catch (LookupException e) {
      boolean special = isLocal(name) || name.equalsIgnoreCase(ownName);
      failure = e;
      jdkMayKnow =
          isUnknown(e) ? special || hasOtherServices() : special && e.reason() == Reason.TIMEOUT;
    } catch (InputException notForTheDns) {
      failure = new UnknownHostException(notForTheDns.getMessage());
      jdkMayKnow = hasOtherServices();
    }
    found = jdkMayKnow ? askJdk(name, policy) : List.of();
    if (found.isEmpty()) {
      throw failure;
    }
    return found;
  }

  private List<InetAddress> askCatena(String name, AddressFamily family) throws LookupException {
    Key key = new Key(name, family, false);
    Held known = held.size() == 0 ? null : held.probe(key);
    if (known != null) {
      if (known.failure() != null) {
        throw new LookupException(Outcome.TIMEOUT, String.valueOf(known.failure().getMessage()));
      }
      return known.addresses();
    }
    try {
      Host host = catena.addresses(name, family);
      if (!host.isComplete()) {
        held.put(key, new Held(host.inetAddresses(), null, host.lifetime().expiresAt()));
      }
      return host.inetAddresses();
    } catch (LookupException e) {
      if (e.reason() == Reason.TIMEOUT) {
        held.put(key, new Held(List.of(), e, after(TIMEOUT_SECONDS)));
      }
      throw e;
    }
  }

  private List<InetAddress> askJdk(String name, LookupPolicy policy) {
    Key key = new Key(name, familyOf(policy), true);
    Held known = held.probe(key);
    if (known == null) {
      try {
        known = new Held(jdk.lookupByName(name, policy).toList(), null, after(JDK_FOUND_SECONDS));
      } catch (UnknownHostException e) {
        known = new Held(List.of(), null, after(JDK_UNKNOWN_SECONDS));
      }
      held.put(key, known);
    }
    return known.addresses();
  }

  private boolean isListed(String name, LookupPolicy policy) {
    SystemFiles.Snapshot system = engine.system(engine.now());
    return system != null && !system.hosts().find(name, familyOf(policy).toEngine()).isEmpty();
  }

  /** The JDK's resolver asks the DNS too, which must not undo a choice of servers or validation. */
  private boolean hasOtherServices() {
    SystemFiles.Snapshot system = engine.system(engine.now());
    return sameServersAsJdk && system != null && !system.otherServices().isEmpty();
  }

  private long after(long seconds) {
    return engine.now() + seconds * Lifetime.SECOND;
  }

  private static boolean isUnknown(LookupException e) {
    return switch (e.reason()) {
      case NO_SUCH_NAME, NO_DATA, SERVER_FAILURE -> true;
      default -> false;
    };
  }

  private static AddressFamily familyOf(LookupPolicy policy) {
    return switch (policy.characteristics() & (LookupPolicy.IPV4 | LookupPolicy.IPV6)) {
      case LookupPolicy.IPV4 -> AddressFamily.IPV4;
      case LookupPolicy.IPV6 -> AddressFamily.IPV6;
      default -> AddressFamily.ANY;
    };
  }

  private static boolean isLocal(String name) {
    int end = name.endsWith(".") ? name.length() - 1 : name.length();
    return name.regionMatches(true, end - ".local".length(), ".local", 0, ".local".length());
  }

  private static String plain(String name) {
    String lower = name.toLowerCase(Locale.ROOT);
    return lower.endsWith(".") ? lower.substring(0, lower.length() - 1) : lower;
  }
}
