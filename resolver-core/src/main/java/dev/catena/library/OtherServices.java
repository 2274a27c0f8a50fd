package dev.catena.library;

import dev.catena.host.Family;
import dev.catena.name.Names;
import dev.catena.system.SystemFiles;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Says which names the system may know from neither the hosts file nor the DNS. The JDK's resolver
 * repeats the DNS's questions, so it must get no others.
 *
 * @param system null if the machine's configuration is not in use, and so not known
 * @param sameServers whether asking the system's servers would undo no choice of servers or
 *     validation
 */
public record OtherServices(SystemFiles.@Nullable Snapshot system, boolean sameServers) {
  private static final String OWN_NAMES = "myhostname";
  private static final List<String> MULTICAST =
      List.of("mdns_minimal", "mdns4_minimal", "mdns6_minimal");

  /** Returns whether to ask before the DNS: multicast names have two labels (RFC 6762, 3). */
  public boolean comeFirst(String name, Family family) {
    String plain = plain(name);
    if (!plain.endsWith(".local") || plain.indexOf('.') != plain.lastIndexOf('.')) {
      return false;
    }
    return system == null
        || (system.hosts().find(name, family).isEmpty()
            && !system.otherServices().stream().allMatch(OWN_NAMES::equals));
  }

  /** Returns whether to ask for a name that the DNS does not know. */
  public boolean mayKnow(String name) {
    String plain = plain(name);
    if (system == null || !sameServers || isInCluster(plain, system)) {
      return false;
    }
    return system.otherServices().stream()
        .anyMatch(
            service ->
                service.equals(OWN_NAMES)
                    ? plain.matches("_gateway|_outbound|(.+\\.)?localhost\\.localdomain")
                    : !MULTICAST.contains(service));
  }

  /** Returns whether to ask for an address that the DNS has no name for. */
  public boolean mayKnowAddresses() {
    return sameServers && system != null && !system.otherServices().isEmpty();
  }

  /** Returns whether Catena knows this for the machine's name, and so always has an address. */
  public boolean leaveOwnNameToCatena(String name) {
    return system != null && name.equalsIgnoreCase(system.hostName());
  }

  /** Returns a name in lower case and without a final dot. */
  public static String plain(String name) {
    String lower = name.toLowerCase(Locale.ROOT);
    return lower.endsWith(".") ? lower.substring(0, lower.length() - 1) : lower;
  }

  /** A search domain under local, as Kubernetes has, is served by the DNS. */
  private static boolean isInCluster(String plain, SystemFiles.Snapshot system) {
    return system.resolvConf().search().stream()
        .map(suffix -> plain(Names.text(suffix)))
        .anyMatch(suffix -> suffix.endsWith(".local") && plain.endsWith("." + suffix));
  }
}
