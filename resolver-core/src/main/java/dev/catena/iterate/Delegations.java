package dev.catena.iterate;

import dev.catena.cache.Caches;
import dev.catena.cache.Delegation;
import dev.catena.cache.DelegationCache;
import dev.catena.cache.FactCache;
import dev.catena.cache.Lifetime;
import dev.catena.cache.NameServer;
import dev.catena.cache.Question;
import dev.catena.cache.TtlPolicy;
import dev.catena.lookup.Coalescer;
import dev.catena.lookup.LookupContext;
import dev.catena.lookup.LookupFailure;
import dev.catena.lookup.Trace;
import dev.catena.name.Names;
import dev.catena.source.ResponseKind;
import dev.catena.source.ScrubbedResponse;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;
import org.xbill.DNS.Type;

/** Knows where to start a question, primes the root (RFC 8109), and remembers referrals. */
public final class Delegations {
  /** If priming fails, the hints alone serve for this many seconds. */
  private static final long UNPRIMED_TTL = 60;

  private static final Question ROOT_SERVERS = new Question(Name.root, Type.NS);

  private final DelegationCache cache;
  private final FactCache facts;
  private final TtlPolicy ttls;
  private final ZoneServers servers;
  private final List<NameServer> hints;
  private final Function<Question, @Nullable Delegation> local;
  private final Coalescer<String, Delegation> priming = new Coalescer<>();

  /**
   * Creates the starting points.
   *
   * @param local gives the delegation, if any, by which a local zone hands a question on
   */
  public Delegations(
      Caches<LookupFailure> caches,
      ZoneServers servers,
      List<NameServer> hints,
      Function<Question, @Nullable Delegation> local) {
    this.cache = caches.delegations();
    this.facts = caches.facts();
    this.ttls = caches.policy();
    this.servers = servers;
    this.hints = hints;
    this.local = local;
  }

  /** Returns the deepest known zone that can answer. For DS that lies above the name itself. */
  Delegation closest(Question question, LookupContext context) throws LookupFailure {
    Delegation configured = local.apply(question);
    Delegation cached = closestCached(Names.holder(question.name(), question.type()));
    cache.count(cached != null);
    if (configured != null
        && (cached == null || !Names.isBelow(cached.zone(), configured.zone()))) {
      return configured;
    }
    return cached != null ? cached : priming.run("the root zone", context, this::prime);
  }

  @Nullable Delegation closestCached(Name name) {
    for (Name at = name; at != null; at = Names.parent(at)) {
      Delegation delegation = cache.get(at);
      if (delegation != null) {
        return delegation;
      }
    }
    return null;
  }

  /**
   * Takes in a referral. It ends no later than the delegation that led to it, so that a zone whose
   * parent has dropped it cannot live on through delegations of its own.
   */
  Delegation accept(ResponseKind.Referral response, Delegation from, LookupContext context) {
    Delegation referral = response.delegation();
    if (response.signers() != null) {
      facts.put(response.signers());
    }
    Lifetime lifetime =
        from.zone().equals(Name.root)
            ? referral.lifetime()
            : referral.lifetime().and(from.lifetime());
    Delegation delegation =
        new Delegation(
            referral.zone(),
            servers.policy().filter(referral.servers()),
            List.of(),
            referral.a6Glue(),
            lifetime);
    cache.put(delegation);
    context.trace(() -> new Trace.Referred(from.zone(), delegation));
    return delegation;
  }

  /** Notes the servers that a zone names for itself, which outrank its parent's list. */
  void learnOwnServers(Delegation at, ScrubbedResponse reply) {
    if (at.ownServers().isEmpty() && reply.isAuthoritative()) {
      List<NameServer> own = reply.serversOf(at.zone());
      if (!own.isEmpty()) {
        cache.putOwnServers(at.zone(), servers.policy().filter(own));
      }
    }
  }

  private Delegation prime(LookupContext context) throws LookupFailure {
    Delegation root = cache.get(Name.root);
    if (root != null) {
      return root;
    }
    root = new Delegation(Name.root, hints, List.of(), List.of(), ttls.fetched(UNPRIMED_TTL));
    if (servers.askBriefly(root, ROOT_SERVERS, context) instanceof ResponseKind.Answered answered) {
      List<NameServer> own = answered.sections().serversOf(Name.root);
      if (!own.isEmpty()) {
        long ttl = Math.max(answered.sections().ttlOfServers(Name.root), UNPRIMED_TTL);
        root = root.withOwnServers(servers.policy().filter(own)).withLifetime(ttls.fetched(ttl));
      }
    }
    cache.put(root);
    return root;
  }
}
