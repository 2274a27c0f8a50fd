package dev.catena.iterate;

import dev.catena.cache.Delegation;
import dev.catena.cache.NameServer;
import dev.catena.cache.Question;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.lookup.LookupFailure.Reason;
import dev.catena.name.Names;
import java.net.InetAddress;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;
import org.xbill.DNS.Type;

/**
 * Seeks further addresses for a zone's servers, one lookup at a time and only when those in hand
 * will not do: A, then AAAA, then A6, for one name after another.
 *
 * <p>A name that already has an address is unlikely to give a new one, and a name inside the zone
 * needs the zone. Such leads are a last resort.
 */
final class AddressChase {
  private final Delegation delegation;
  private final AddressLookup lookup;
  private final UpstreamPolicy policy;
  private final Deque<Question> leads = new ArrayDeque<>();
  private final Deque<Question> lastResorts = new ArrayDeque<>();
  private final Set<Name> located = new HashSet<>();
  private final Set<Name> failed = new HashSet<>();
  private @Nullable LookupFailure failure;
  private boolean limited;

  AddressChase(
      Delegation delegation, AddressLookup lookup, UpstreamPolicy policy, KnownAddresses known) {
    this.delegation = delegation;
    this.lookup = lookup;
    this.policy = policy;
    List<NameServer> servers = delegation.allServers();
    servers.stream().filter(s -> !s.glue().isEmpty()).forEach(s -> located.add(s.name()));
    List<Name> names = new ArrayList<>(servers.stream().map(NameServer::name).distinct().toList());
    // The order differs each time that the delegation is learnt, but lookups that need it together
    // agree on it, and so share their work.
    Collections.shuffle(names, new Random(delegation.lifetime().expiresAt()));
    Map<Name, Integer> distances = new HashMap<>();
    names.forEach(name -> distances.put(name, known.labelsToGo(name)));
    names.sort(Comparator.comparing(distances::get));
    for (Name name : names) {
      if (hasA6Glue(name)) {
        leads.addFirst(new Question(name, Type.A6));
      } else if (isInside(name)) {
        lastResorts.addLast(new Question(name, Type.A));
      } else if (located.contains(name)) {
        lastResorts.addFirst(new Question(name, Type.A));
      } else {
        leads.addLast(new Question(name, Type.A));
      }
    }
  }

  /** Returns the next addresses of servers that have none yet, or none if there are no more. */
  List<InetAddress> next(LookupContext context) throws LookupFailure {
    return search(() -> leads.poll(), context);
  }

  /**
   * Returns the next addresses by any means.
   *
   * @param zoneReplies whether any server of the zone could be asked about a name inside it
   */
  List<InetAddress> lastResort(boolean zoneReplies, LookupContext context) throws LookupFailure {
    return search(
        () -> {
          lastResorts.removeIf(lead -> !zoneReplies && isInside(lead.name()));
          return leads.isEmpty() ? lastResorts.poll() : leads.poll();
        },
        context);
  }

  /** Returns whether names were left untried because too many others had failed. */
  boolean wasLimited() {
    return limited;
  }

  /** Returns a failure met on the way, preferring one that was particular to this lookup. */
  @Nullable LookupFailure failure() {
    return failure;
  }

  private List<InetAddress> search(Supplier<@Nullable Question> source, LookupContext context)
      throws LookupFailure {
    for (Question lead = source.get(); lead != null; lead = source.get()) {
      if (context.isChasing(delegation.zone())) {
        // The lookup above us will try the other names. Trying them here too would take factorial
        // time.
        failure =
            LookupFailure.particular(
                Reason.CIRCULAR,
                "the servers of " + Names.text(delegation.zone()) + " depend on themselves");
        break;
      }
      if (!failed.contains(lead.name()) && failed.size() >= context.limits().failedServers()) {
        limited = true;
        continue;
      }
      List<InetAddress> addresses = follow(lead, context);
      if (!addresses.isEmpty()) {
        located.add(lead.name());
        failed.remove(lead.name());
        return addresses;
      }
      failed.add(lead.name());
    }
    return List.of();
  }

  private List<InetAddress> follow(Question lead, LookupContext context) throws LookupFailure {
    context.spendChase();
    Question following = following(lead);
    try {
      AddressLookup.Found result =
          lookup.find(lead, delegation.a6Glue(), context.chasing(delegation.zone()));
      List<InetAddress> addresses =
          result.addresses().stream().filter(a -> result.configured() || policy.allows(a)).toList();
      if (following != null && result.nameExists()) {
        if (addresses.isEmpty()) {
          leads.addFirst(following);
        } else {
          lastResorts.addFirst(following);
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
      if (following != null
          && following.type() != Type.A6
          && e.reason() == Reason.SERVER_FAILURE
          && !located.contains(lead.name())) {
        lastResorts.addLast(following);
      }
      return List.of();
    }
  }

  /** A6 comes first if there is glue of that type, and otherwise only if nothing else is found. */
  private @Nullable Question following(Question lead) {
    Name name = lead.name();
    return switch (lead.type()) {
      case Type.A -> new Question(name, Type.AAAA);
      case Type.AAAA ->
          hasA6Glue(name) || located.contains(name) ? null : new Question(name, Type.A6);
      default -> hasA6Glue(name) ? new Question(name, Type.A) : null;
    };
  }

  private boolean isInside(Name server) {
    return Names.isAtOrBelow(server, delegation.zone());
  }

  private boolean hasA6Glue(Name server) {
    return delegation.a6Glue().stream().anyMatch(set -> set.name().equals(server));
  }
}
