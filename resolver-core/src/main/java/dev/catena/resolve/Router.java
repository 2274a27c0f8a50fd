package dev.catena.resolve;

import dev.catena.cache.Question;
import dev.catena.name.Names;
import dev.catena.source.Source;
import dev.catena.zone.ZoneSource;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;

/** Chooses the source for a question: the local or forward zone that fits best, or the iterator. */
public final class Router {
  private static final Name ARPA = Name.fromConstantString("arpa.");

  private final ZoneSource local;
  private final ZoneSource builtIn;
  private final Map<Name, Source> forwarders;
  private final Source iterator;

  /**
   * Creates a router.
   *
   * @param builtIn the special-use zones
   * @param forwarders the source for each forward zone, which may be the root
   */
  public Router(
      ZoneSource local, ZoneSource builtIn, Map<Name, Source> forwarders, Source iterator) {
    this.local = local;
    this.builtIn = builtIn;
    this.forwarders = Map.copyOf(forwarders);
    this.iterator = iterator;
  }

  public Source route(Question question) {
    Name forwardZone = forwardZoneOf(question);
    Name localZone = local.enclosingZone(question);
    Name specialZone = builtIn.enclosingZone(question);
    if (specialZone != null && !isCovered(specialZone, localZone, forwardZone)) {
      return builtIn;
    }
    if (localZone != null && (forwardZone == null || Names.isAtOrBelow(localZone, forwardZone))) {
      return local.delegationOf(question) == null ? local : iterator;
    }
    return forwardZone == null ? iterator : forwarders.getOrDefault(forwardZone, iterator);
  }

  /** Forwarding everything does not mean to leak special names, nor a local root to hide them. */
  private static boolean isCovered(
      Name specialZone, @Nullable Name localZone, @Nullable Name forwardZone) {
    return (forwardZone != null && !forwardZone.equals(Name.root))
        || (localZone != null
            && (!localZone.equals(Name.root) || Names.isBelow(specialZone, ARPA)));
  }

  private @Nullable Name forwardZoneOf(Question question) {
    if (forwarders.isEmpty()) {
      return null;
    }
    for (Name at = Names.holder(question.name(), question.type());
        at != null;
        at = Names.parent(at)) {
      if (forwarders.containsKey(at)) {
        return at;
      }
    }
    return null;
  }
}
