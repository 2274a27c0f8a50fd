package dev.catena.iterate;

import dev.catena.cache.Delegation;
import dev.catena.cache.NameServer;
import dev.catena.cache.Question;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.lookup.LookupFailure.Reason;
import dev.catena.wire.Names;
import java.net.InetAddress;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;
import org.xbill.DNS.Type;

/**
 * Seeks further addresses for a zone's servers, one lookup at a time and only when those in hand
 * will not do: A, then AAAA, then A6, for one name after another.
 */
final class AddressChase {
  private final Delegation delegation;
  private final AddressLookup lookup;
  private final UpstreamPolicy policy;
  private final Deque<Question> leads = new ArrayDeque<>();
  private final Set<Name> found = new HashSet<>();
  private final Set<Name> failed = new HashSet<>();
  private @Nullable LookupFailure failure;
  private boolean limited;

  AddressChase(Delegation delegation, AddressLookup lookup, UpstreamPolicy policy) {
    this.delegation = delegation;
    this.lookup = lookup;
    this.policy = policy;
    Set<Name> names = new LinkedHashSet<>();
    List<NameServer> servers = new ArrayList<>(delegation.servers());
    servers.addAll(delegation.ownServers());
    Collections.shuffle(servers, ThreadLocalRandom.current());
    servers.sort(Comparator.comparingInt(this::difficulty));
    for (NameServer server : servers) {
      if (names.add(server.name())) {
        leads.add(new Question(server.name(), hasA6Glue(server.name()) ? Type.A6 : Type.A));
      }
    }
  }

  /** Returns the next addresses that can be found, or none when there is nothing left to try. */
  List<InetAddress> next(LookupContext context) throws LookupFailure {
    for (Question lead = leads.poll(); lead != null; lead = leads.poll()) {
      if (!failed.contains(lead.name()) && failed.size() >= context.limits().failedServers()) {
        limited = true;
        continue;
      }
      List<InetAddress> addresses = follow(lead, context);
      if (!addresses.isEmpty()) {
        found.add(lead.name());
        failed.remove(lead.name());
        return addresses;
      }
      if (!found.contains(lead.name())) {
        failed.add(lead.name());
      }
    }
    return List.of();
  }

  /** Returns whether names were left untried because too many others had failed. */
  boolean wasLimited() {
    return limited;
  }

  /** Returns a failure met on the way, preferring one that was particular to this lookup. */
  @Nullable LookupFailure failure() {
    return failure;
  }

  private List<InetAddress> follow(Question lead, LookupContext context) throws LookupFailure {
    context.spendChase();
    Question following = following(lead);
    try {
      AddressLookup.Found result = lookup.find(lead, delegation.a6Glue(), context);
      List<InetAddress> addresses =
          result.addresses().stream().filter(a -> result.configured() || policy.allows(a)).toList();
      if (following != null && result.nameExists()) {
        if (addresses.isEmpty()) {
          leads.addFirst(following);
        } else {
          leads.addLast(following);
        }
      }
      return addresses;
    } catch (LookupFailure e) {
      if (e.endsStrand() || (context.isProbe() && e.reason() == Reason.TIMEOUT)) {
        throw e;
      }
      if (failure == null || failure.isGeneral()) {
        failure = e;
      }
      // Silence or a circle would be the same for the next type, but an error might not.
      if (following != null && e.reason() == Reason.SERVER_FAILURE) {
        leads.addLast(following);
      }
      return List.of();
    }
  }

  private @Nullable Question following(Question lead) {
    boolean a6First = hasA6Glue(lead.name());
    return switch (lead.type()) {
      case Type.A -> new Question(lead.name(), Type.AAAA);
      case Type.AAAA -> a6First ? null : new Question(lead.name(), Type.A6);
      default -> a6First ? new Question(lead.name(), Type.A) : null;
    };
  }

  /** A name with glue is likely to give the same again, and one inside the zone needs the zone. */
  private int difficulty(NameServer server) {
    if (hasA6Glue(server.name())) {
      return 0;
    }
    int inside = Names.isAtOrBelow(server.name(), delegation.zone()) ? 2 : 0;
    return 1 + inside + (server.glue().isEmpty() ? 0 : 1);
  }

  private boolean hasA6Glue(Name server) {
    return delegation.a6Glue().stream().anyMatch(set -> set.name().equals(server));
  }
}
